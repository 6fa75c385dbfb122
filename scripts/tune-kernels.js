// Two rewrites of the source before it is compiled, and two settings. None changes a result.
import { Module, Node, NodeKind } from "assemblyscript";

// The compiler has no flag for this. Inlining functions with loops makes the binary a sixth larger, and no faster.
const allowLoops = Module.prototype.setAllowInliningFunctionsWithLoops;
Module.prototype.setAllowInliningFunctionsWithLoops = function () {
  allowLoops.call(this, false);
};

// split-kernels.js tells a function's file from its name, which merging equal functions of different files would falsify.
const runPasses = Module.prototype.runPasses;
Module.prototype.runPasses = function (passes, ...rest) {
  runPasses.call(
    this,
    passes.filter((pass) => pass !== "duplicate-function-elimination"),
    ...rest,
  );
};

const LOOPS = [NodeKind.For, NodeKind.While, NodeKind.Do];
const CHILDREN = ["statements", "members", "cases", "body", "ifTrue", "ifFalse"];

const childrenOf = (node) => CHILDREN.flatMap((field) => node[field] ?? []);

/** An inner loop would be the place to hoist from, and `continue` would skip the moved increment. */
function blocksInversion(node) {
  return LOOPS.includes(node.kind) || node.kind === NodeKind.Continue || childrenOf(node).some(blocksInversion);
}

/**
 * for (start; test; step) body  ->  { start; if (test) do { body; step } while (test) }
 *
 * V8 keeps a computation out of a loop only if its use is in a block that every iteration passes before it can leave.
 * With the test at the top no block of the body is one, and addresses are worked out anew in each iteration.
 */
function invert({ initializer, condition, incrementor, body, range }) {
  const steps = incrementor ? [Node.createExpressionStatement(incrementor)] : [];
  const loop = Node.createDoStatement(Node.createBlockStatement([body, ...steps], range), condition, range);
  return Node.createBlockStatement(
    [initializer, Node.createIfStatement(condition, loop, null, range)].filter(Boolean),
    range,
  );
}

/** `noAssert` drops the check but still evaluates the condition, since its loads could trap. */
function isAssertion({ kind, expression }) {
  return kind === NodeKind.Expression && expression.kind === NodeKind.Call && expression.expression.text === "assert";
}

export function tuneKernels(keepsAssertions) {
  const rewrite = (node) => {
    if (!keepsAssertions && isAssertion(node)) return Node.createEmptyStatement(node.range);
    for (const field of CHILDREN) {
      if (node[field]) node[field] = Array.isArray(node[field]) ? node[field].map(rewrite) : rewrite(node[field]);
    }
    return node.kind === NodeKind.For && node.condition && !blocksInversion(node.body) ? invert(node) : node;
  };
  return { afterParse: ({ sources }) => sources.filter(({ isLibrary }) => !isLibrary).forEach(rewrite) };
}
