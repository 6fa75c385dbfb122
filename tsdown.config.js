import { defineConfig } from "tsdown";
import { lazyStdlib } from "./scripts/lazy-stdlib.js";
import { notices } from "./scripts/notices.js";

const library = {
  index: "bindings/index.ts",
  linalg: "bindings/linalg/index.ts",
  io: "bindings/io/index.ts",
  report: "bindings/report/index.ts",
  parallel: "bindings/parallel/index.ts",
  "parallel-web": "bindings/parallel/web.ts",
  cluster: "bindings/cluster/index.ts",
  datasets: "bindings/datasets/index.ts",
};

// Development dependencies are bundled: @stdlib for its size, and Observable Plot because it has no CommonJS build.
const shared = {
  platform: "neutral",
  target: "es2022",
  fixedExtension: true,
  dts: true,
  plugins: [lazyStdlib, notices],
  outputOptions: { comments: { jsdoc: false, legal: false } },
  deps: { onlyBundle: false, neverBundle: [/^node:/] },
  // Without the comment that heads each module, no path of the machine that builds gets into the package.
  inputOptions: { resolve: { mainFields: ["module", "main"] }, experimental: { attachDebugInfo: "none" } },
};

// The command shares its chunks with the ES modules, so the package holds one binary for each format.
export default defineConfig([
  { ...shared, format: "esm", entry: { ...library, cli: "bindings/cli/bin.ts" }, copy: "build/release/kernels.wasm" },
  { ...shared, format: "cjs", entry: library },
]);
