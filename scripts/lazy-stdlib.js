// Two rewrites of the package's code, for the size of users' bundles and for the time of an import.
import ts from "typescript";

function isInert(node) {
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isInert);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.every(
      (one) =>
        !ts.isSpreadAssignment(one) &&
        !ts.isComputedPropertyName(one.name) &&
        (!one.initializer || isInert(one.initializer)),
    );
  return ts.isLiteralExpression(node) || ts.isIdentifier(node) || ts.isFunctionLike(node) || ts.isClassExpression(node);
}

/** No constant of the library has an effect, but a bundler cannot know that of a call or a spread, and would keep all that it names. */
export const pureConstants = {
  name: "pure-constants",
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle).filter(({ fileName }) => fileName.endsWith(".mjs"))) {
      const values = ts
        .createSourceFile(chunk.fileName, chunk.code, ts.ScriptTarget.ES2022)
        .statements.filter(ts.isVariableStatement)
        .flatMap(({ declarationList }) => declarationList.declarations.map(({ initializer }) => initializer))
        .filter((value) => value && !isInert(value) && !value.expression?.text?.startsWith("__commonJS"));
      for (const { pos, end } of values.reverse())
        chunk.code = `${chunk.code.slice(0, pos)} /* @__PURE__ */ (() => (${chunk.code.slice(pos, end).trim()}))()${chunk.code.slice(end)}`;
    }
  },
};

const LAZY = "\0lazy:";

/** A function of @stdlib starts some hundred modules, so each waits for its first call. */
export const lazyStdlib = {
  name: "lazy-stdlib",
  async resolveId(source, importer) {
    if (!source.startsWith("@stdlib/") || !/[\\/]bindings[\\/]/.test(importer ?? "") || importer.endsWith(".d.ts"))
      return null;
    return LAZY + (await this.resolve(source, importer)).id;
  },
  load(id) {
    if (!id.startsWith(LAZY)) return null;
    return `let loaded; export default (...parameters) => (loaded ??= require(${JSON.stringify(id.slice(LAZY.length))}))(...parameters);`;
  },
};
