// Bundles the pool's worker into a string. It is sent the compiled kernels, so it goes without the binary.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "tsdown";
import { lazyStdlib } from "./lazy-stdlib.js";
import { root } from "./paths.js";

export async function embedWorker() {
  const folder = join(root, "build/worker");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "no-binary.js"), 'export const alphabet = "", order = [], size = 0, text = "";\n');
  await build({
    config: false,
    cwd: root,
    logLevel: "error",
    entry: { worker: "bindings/parallel/worker.ts" },
    outDir: folder,
    clean: false,
    dts: false,
    minify: true,
    fixedExtension: true,
    platform: "neutral",
    target: "es2022",
    alias: { "#kernels/binary.js": join(folder, "no-binary.js") },
    plugins: [lazyStdlib],
    deps: { onlyBundle: false },
    inputOptions: { resolve: { mainFields: ["module", "main"] } },
  });
  const source = readFileSync(join(folder, "worker.mjs"), "utf8");
  writeFileSync(join(folder, "source.js"), `export const source = ${JSON.stringify(source)};\n`);
  writeFileSync(join(folder, "source.d.ts"), "export declare const source: string;\n");
}
