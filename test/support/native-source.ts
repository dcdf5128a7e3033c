// Vitest turns each use of an import into a call of a getter, which makes the product's hot loops several times slower.
// This plugin strips the source's types beforehand, and has Node itself import the result.
import { readdirSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { build } from "esbuild";

const FOLDERS = ["cli", "functions", "infra", "shared"];
const OUTPUT = ".cache/native-source";

export const NATIVE_SOURCE = /\.cache\/native-source\//;

export function nativeSource() {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const modules = new Set(sources.filter((path) => /(?<!\.d)\.ts$/.test(path) && !path.includes("assembly")));
  let isWatching = false;
  let building;
  return {
    name: "native-source",
    enforce: "pre",
    configureVitest({ vitest }) {
      // Node cannot forget a module that has been edited.
      isWatching = vitest.config.watch;
    },
    async resolveId(specifier, importer) {
      const found = !isWatching && (await this.resolve(specifier, importer));
      const path = found && relative(".", found.id);
      if (!modules.has(path)) return null;
      await (building ??= build({
        entryPoints: [...modules],
        outdir: OUTPUT,
        outbase: ".",
        target: "node20",
        sourcemap: true,
      }));
      return resolve(OUTPUT, path.replace(/\.ts$/, ".js"));
    },
  };
}
