// A function of @stdlib starts some hundred modules when it is loaded. This plugin makes each wait for its first call.

const LAZY = "\0lazy:";

export const lazyStdlib = {
  name: "lazy-stdlib",
  resolveId(source, importer = "") {
    const isOurs = /[\\/]bindings[\\/]/.test(importer) && !importer.endsWith(".d.ts");
    return isOurs && source.startsWith("@stdlib/") ? LAZY + source : null;
  },
  load(id) {
    if (!id.startsWith(LAZY)) return null;
    return `let loaded; export default (...parameters) => (loaded ??= require(${JSON.stringify(id.slice(LAZY.length))}))(...parameters);`;
  },
};
