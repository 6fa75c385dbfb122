// Rewrites the named tables of data/limits, or all, on all cores. The same kernels give the same files.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "tsdown";
import { root } from "./paths.js";

const outDir = join(root, "build/limits");
await build({
  config: false,
  cwd: root,
  logLevel: "error",
  entry: "scripts/limit-tables.ts",
  outDir,
  dts: false,
  fixedExtension: true,
  deps: { onlyBundle: false },
});
const { writeTables } = await import(pathToFileURL(join(outDir, "limit-tables.mjs")));
await writeTables(join(root, "data/limits"), process.argv.slice(2));
