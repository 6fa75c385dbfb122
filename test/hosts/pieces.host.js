// An app's bundle holds only some pieces of the binary. Each method must find its own there, and give the same bits.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as esbuild from "esbuild";
import { afterAll, expect, test } from "vitest";
import * as library from "../../bindings/index.ts";
import { METHODS } from "../../bindings/methods/methods.ts";
import { root } from "../../scripts/paths.js";
import { byName, comparable, exampleOf, runExample } from "../support/samples.ts";

const folder = mkdtempSync(join(tmpdir(), "econwasm-pieces-"));
const entry = JSON.stringify(join(root, "dist/index.mjs"));
afterAll(() => rmSync(folder, { recursive: true }));

async function bundle(name, source) {
  const path = join(folder, `${name}.mjs`);
  writeFileSync(path, source);
  const outdir = join(folder, name);
  const settings = { bundle: true, splitting: true, format: "esm", outExtension: { ".js": ".mjs" } };
  await esbuild.build({ ...settings, entryPoints: [path], outdir });
  return import(pathToFileURL(join(outdir, `${name}.mjs`)));
}

test.each(byName(METHODS.filter(({ name }) => name in library)))(
  "%s runs in a bundle of its own",
  async (name, method) => {
    const alone = await bundle(name, `export { ${name} } from ${entry};`);
    expect(comparable(alone[name](...exampleOf(method)))).toEqual(comparable(runExample(method)));
  },
);

test("a method that an app loads later brings its kernels, though others have run", async () => {
  const [ols, pca] = ["ols", "pca"].map((name) => METHODS.find((method) => method.name === name));
  writeFileSync(join(folder, "later.mjs"), `export { pca } from ${entry};`);
  const app = await bundle("first", `export { ols } from ${entry}; export const later = () => import("./later.mjs");`);
  const before = app.ols(...exampleOf(ols));
  expect((await app.later()).pca(...exampleOf(pca))).toEqual(runExample(pca));
  expect(app.ols(...exampleOf(ols))).toEqual(before);
});
