// In the source, the whole binary is included. In the package, each module includes the pieces of the families whose kernels
// it names. A bundler that drops the module then drops the pieces too. See split-kernels.js.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./paths.js";

const built = (file) => readFileSync(join(root, "build/release", file), "utf8");
const matchesOf = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);

let families;
let blockKernels;

/** A kernel is called as `kernels.name`. One that draws a block may also be named to a job, in a string. */
const namedKernels = (code) => [
  ...matchesOf(code, /kernels\s*\.(\w+)/g),
  ...matchesOf(code, /"(\w+)"/g).filter((name) => blockKernels.includes(name)),
];

export const includeKernels = {
  name: "include-kernels",
  buildStart() {
    families = new Map(Object.entries(JSON.parse(built("families.json"))));
    blockKernels = matchesOf(built("kernels.js"), /(\w+)\(.*\/Span\) =>/g);
  },
  transform(code, id) {
    if (/[\\/]release[\\/]binary\.js$/.test(id)) return code.replace(/^include\(.*\n/m, "");
    if (!/[\\/]bindings[\\/].*(?<!\.d)\.ts$/.test(id)) return null;
    const needed = new Set(namedKernels(code).flatMap((kernel) => families.get(kernel) ?? []));
    const names = Array.from(needed, (family) => `${family}Pieces`);
    if (names.length === 0) return null;
    const calls = names.map((name) => `includePieces(${name});\n`).join("");
    return `${code}\nimport { include as includePieces, ${names} } from "#kernels/binary.js";\n${calls}`;
  },
};
