// A function of @stdlib starts some hundred modules when it is loaded. This plugin makes each wait for its first call, and
// leaves out the polyfills for engines that are too old to run WebAssembly.

const LAZY = "\0lazy:";
const NATIVE = "\0native:";

const BUILT_INS = {
  "@stdlib/utils-define-property": "Object.defineProperty",
  "@stdlib/array-float64": "Float64Array",
  "@stdlib/array-uint32": "Uint32Array",
  "@stdlib/array-uint16": "Uint16Array",
  "@stdlib/array-uint8": "Uint8Array",
};

export const lazyStdlib = {
  name: "lazy-stdlib",
  resolveId(source, importer = "") {
    if (Object.hasOwn(BUILT_INS, source)) return NATIVE + source;
    const isOurs = /[\\/]bindings[\\/]/.test(importer) && !importer.endsWith(".d.ts");
    return isOurs && source.startsWith("@stdlib/") ? LAZY + source : null;
  },
  load(id) {
    if (id.startsWith(NATIVE)) return `module.exports = ${BUILT_INS[id.slice(NATIVE.length)]};`;
    if (!id.startsWith(LAZY)) return null;
    return `let loaded; export default (...parameters) => (loaded ??= require(${JSON.stringify(id.slice(LAZY.length))}))(...parameters);`;
  },
};
