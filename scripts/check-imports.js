// Enforces the direction of imports. A folder may import from its own layer and from those before it.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { root } from "./paths.js";

const LAYERS = {
  assembly: [
    "core",
    "linalg",
    "random",
    "optimize",
    "statespace regression timeseries resampling mcmc limits robust",
    "nowcast disaggregation factor cointegration",
    "evaluation index.ts",
  ],
  bindings: [
    "core",
    "engine",
    "linalg data distributions resampling mcmc",
    "statespace regression timeseries",
    "nowcast disaggregation factor cointegration",
    "forecast.ts impulse-response.ts",
    "evaluation",
    "index.ts",
    "io report parallel",
    "datasets cluster",
    "cli",
  ],
};
const MAY_USE_NODE = /^bindings\/(cli\/|cluster\/|parallel\/node-host)/;

function layerOf(path) {
  const [tree, folder] = path.split("/");
  return LAYERS[tree].findIndex((layer) => layer.split(" ").includes(folder));
}

function faultOf(path, source) {
  if (source.startsWith("node:")) return !MAY_USE_NODE.test(path) && "this file must run outside Node too";
  if (source.startsWith("#kernels/"))
    return !/^bindings\/(engine\/|cluster\/protocol)/.test(path) && "only the engine touches WebAssembly";
  const target = posix.join(posix.dirname(path), source);
  if (!source.startsWith(".") || target === "package.json") return false;
  if (target.split("/")[0] !== path.split("/")[0])
    return !/^assembly\/.*(kinds|status)\.ts$/.test(target) && "the two trees share only their enums";
  return layerOf(target) > layerOf(path) && "that is a later layer";
}

export function importFaults() {
  const paths = Object.keys(LAYERS).flatMap((tree) =>
    readdirSync(join(root, tree), { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => `${tree}/${name.replaceAll("\\", "/")}`),
  );
  return paths.flatMap((path) => {
    if (layerOf(path) < 0) return `${path} is in no layer of scripts/check-imports.js.`;
    const sources = [
      ...readFileSync(join(root, path), "utf8").matchAll(/(?:^(?:import|export|\}).* from |import\()"([^"]+)"/gm),
    ].map((match) => match[1]);
    return sources
      .filter((source) => faultOf(path, source))
      .map((source) => `${path} imports ${source}, but ${faultOf(path, source)}.`);
  });
}
