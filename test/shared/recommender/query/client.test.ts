import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { expect, it } from "vitest";
import { served } from "./support.js";

const CLIENT = fileURLToPath(new URL("../../../../dist/client.js", import.meta.url));

/** The built files, and the packages, that can be reached from the client through imports of the given kinds. */
async function reachable(kinds) {
  const options = { bundle: true, format: "esm", platform: "node", packages: "external", write: false, metafile: true };
  const external = ["#kernel-binary"];
  const { metafile, outputFiles } = await build({ ...options, external, entryPoints: [CLIENT] });
  const paths = new Set([Object.values(metafile.outputs)[0].entryPoint]);
  for (const path of paths) {
    for (const { kind, path: next } of metafile.inputs[path]?.imports ?? []) if (kinds.includes(kind)) paths.add(next);
  }
  const packages = [...paths].filter((path) => !metafile.inputs[path] && !path.startsWith("node:"));
  return { packages, text: outputFiles[0].text };
}

it("loads no package at all when it is imported", async () => {
  expect((await reachable(["import-statement"])).packages).toEqual([]);
});

it("can reach neither CDK, the trainer nor zod", async () => {
  const { packages, text } = await reachable(["import-statement", "dynamic-import"]);
  const allowed = /^(@aws-sdk\/(client-s3|lib-storage)|ml-matrix|p-map)$|^#kernel-binary$/;
  expect(packages).toContain("ml-matrix");
  expect(packages.filter((name) => !allowed.test(name))).toEqual([]);
  expect(text).not.toContain("SolveBothSides");
});

it("answers from the built bundle, whose exports are few", async () => {
  const client = await import(CLIENT);
  const { store, recommender } = await served({ model: "explicit" });
  expect(Object.keys(client).sort()).toEqual(["InputError", "openRecommender"]);
  expect(await (await client.openRecommender(store)).recommend("u1")).toEqual(await recommender.recommend("u1"));
});
