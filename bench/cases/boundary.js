import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "tsdown";
import { compileKernels } from "../../scripts/compile-kernels.js";
import { root } from "../../scripts/paths.js";
import { checkAgreement, npmPeer, seconds } from "../measure.js";

const folder = join(root, "build/bench");

/** The library's own engine and binary, with one more kernel that only doubles its input. */
async function ourEngine() {
  await compileKernels(["assembly/index.ts", "bench/boundary/ours.ts"], "release", "build/bench");
  await build({
    config: false,
    cwd: root,
    entry: "bindings/engine/engine.ts",
    outDir: folder,
    clean: false,
    dts: false,
    logLevel: "error",
  });
  const [{ Engine }, { instantiate }] = await Promise.all([
    import("../../build/bench/engine.mjs"),
    import("../../build/bench/kernels.js"),
  ]);
  const module = new WebAssembly.Module(readFileSync(join(folder, "kernels.wasm")));
  return new Engine(instantiate, () => module);
}

function asBind() {
  const binary = join(folder, "as-bind.wasm");
  const flags = ["boundary/as-bind.ts", "--exportRuntime", "--transform", "as-bind", "-O3", "--binaryFile", binary];
  execFileSync(process.execPath, ["node_modules/assemblyscript/bin/asc", ...flags], { cwd: join(root, "bench") });
  return createRequire(import.meta.url)("as-bind/dist/as-bind.cjs.js").instantiateSync(readFileSync(binary), {})
    .exports;
}

export async function boundary() {
  const peer = `${npmPeer("as-bind")}, ${npmPeer("assemblyscript")}`;
  const engine = await ourEngine();
  const { twice } = asBind();
  const x = Float64Array.from({ length: 100 }, (_, i) => i);
  const ours = () => engine.run((kernels) => kernels.twice(x));
  checkAgreement("the doubled array", String(ours()) === String(twice(x)));
  const common = { peer, ours: seconds(ours) };
  return [
    { ...common, work: "Passing 100 doubles in and a copy out", theirs: seconds(() => twice(x).slice()), target: 3 },
    {
      ...common,
      work: "The same, the peer not copying",
      theirs: seconds(() => twice(x)),
      note: "its result is a view that later calls overwrite",
    },
  ];
}
