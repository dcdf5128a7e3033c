// Compiles the AssemblyScript kernel, and the script of its threads, into a JavaScript module that carries both as
// text, so that bundlers need no loader.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, readdir, rename, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const SCRIPT = fileURLToPath(import.meta.url);
const KERNEL = join(dirname(SCRIPT), "../shared/kernel");
const SOURCES = join(KERNEL, "assembly");
const VARIANTS = { plain: "simd", fused: "simd,relaxed-simd" };
/**
 * In pages of 64 KiB, which take no memory until they are used. Growing detaches the old buffer, and from then on V8
 * checks every typed array in the thread at every access, which makes JavaScript's loops half as slow again.
 */
const FIRST_PAGES = 4096;

/** Compiles one entry file to WebAssembly, as the variant `plain` or `fused`. */
export async function compile(entry, variant) {
  const { default: asc } = await import("assemblyscript/asc");
  const options = ["-O3", "--runtime", "stub", "--noAssert", "--use", "abort=", "--enable", VARIANTS[variant]];
  options.push("--initialMemory", String(FIRST_PAGES));
  let binary;
  const { error, stderr } = await asc.main([entry, "--outFile", "kernel.wasm", ...options], {
    writeFile: (_name, contents) => void (binary = Buffer.from(contents)),
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr}`, { cause: error });
  return binary;
}

async function hashOfSources() {
  const sources = (await readdir(SOURCES)).sort().map((name) => join(SOURCES, name));
  const compiler = createRequire(import.meta.url).resolve("assemblyscript/package.json");
  const hash = createHash("sha256");
  for (const file of [SCRIPT, compiler, ...sources]) hash.update(await readFile(file));
  return hash.digest("hex");
}

/** The lines that export the WebAssembly. Compiling is slow, so those of the last build are kept while they are current. */
async function binaryLines(outfile) {
  const heading = `// Built by scripts/build-kernel.js from sources with the hash ${await hashOfSources()}`;
  const earlier = existsSync(outfile) ? (await readFile(outfile, "utf8")).split("\n") : [];
  if (earlier[0] === heading) return earlier.slice(0, 1 + Object.keys(VARIANTS).length);
  const lines = [heading];
  for (const variant of Object.keys(VARIANTS)) {
    const binary = await compile(join(SOURCES, "index.ts"), variant);
    lines.push(`export const ${variant} = "${binary.toString("base64")}";`);
  }
  return lines;
}

const moduleOf = (binaries, threadSource) =>
  [...binaries, `export const threadSource = ${JSON.stringify(threadSource)};\n`].join("\n");

async function bundleThreads(binaries) {
  const withBinaries = {
    name: "binaries",
    setup(bundler) {
      bundler.onResolve({ filter: /^#kernel-binary$/ }, ({ path }) => ({ path, namespace: "binaries" }));
      bundler.onLoad({ filter: /./, namespace: "binaries" }, () => ({ contents: moduleOf(binaries, "") }));
    },
  };
  const { outputFiles } = await build({
    entryPoints: [join(KERNEL, "helper.ts")],
    bundle: true,
    platform: "node",
    format: "iife",
    target: "node20",
    write: false,
    plugins: [withBinaries],
  });
  return outputFiles[0].text;
}

export async function buildKernel(outfile) {
  const binaries = await binaryLines(outfile);
  const text = moduleOf(binaries, await bundleThreads(binaries));
  await mkdir(dirname(outfile), { recursive: true });
  // An interrupted build must not leave half a module under a valid heading.
  await writeFile(`${outfile}.partial`, text);
  await rename(`${outfile}.partial`, outfile);
}
