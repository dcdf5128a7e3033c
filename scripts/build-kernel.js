// Compiles the AssemblyScript kernel into a JavaScript module that carries it as text, so that bundlers need no loader.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, readdir, rename, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const SCRIPT = fileURLToPath(import.meta.url);
const SOURCES = join(dirname(SCRIPT), "../shared/kernel/assembly");
const VARIANTS = { plain: "simd", fused: "simd,relaxed-simd" };

/** Compiles one entry file to WebAssembly, as the variant `plain` or `fused`. */
export async function compile(entry, variant) {
  const { default: asc } = await import("assemblyscript/asc");
  const options = ["-O3", "--runtime", "stub", "--noAssert", "--use", "abort=", "--enable", VARIANTS[variant]];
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

export async function buildKernel(outfile) {
  const heading = `// Built by scripts/build-kernel.js from sources with the hash ${await hashOfSources()}\n`;
  if (existsSync(outfile) && (await readFile(outfile, "utf8")).startsWith(heading)) return;
  let text = heading;
  for (const variant of Object.keys(VARIANTS)) {
    const binary = await compile(join(SOURCES, "index.ts"), variant);
    text += `export const ${variant} = "${binary.toString("base64")}";\n`;
  }
  await mkdir(dirname(outfile), { recursive: true });
  // An interrupted build must not leave half a module under a valid heading.
  await writeFile(`${outfile}.partial`, text);
  await rename(`${outfile}.partial`, outfile);
}
