// Reads the restrictions on alpha and beta, which are given as equations or as the matrix of a span.
import { OptionError } from "../../core/errors.ts";
import { either, type Rule } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { count } from "../../core/wording.ts";
import { type Dense, emptyDense, isList, type MatrixInput, toDense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { parseRestrictions, type Restrictions, restrictionsRule } from "../../regression/linear/wald-test.ts";

const isMatrix = (value: unknown): value is MatrixInput => Array.isArray(value) && isList(value[0]);

export const equationsOrSpanRule: Rule = either(restrictionsRule, { expected: "a matrix", accepts: isMatrix });

/** Whether restrictions on beta speak of a restricted constant, which then cannot give way to a trend. A span has a row for it. */
export function restrictsConstant(beta: Restrictions | MatrixInput | undefined): boolean {
  return beta !== undefined && (isMatrix(beta) || /\bconstant\b/.test(JSON.stringify(beta)));
}

/** Returns the K of K alpha = 0 or K beta = 0, with a row for each restriction and a column for each name. */
export function restrictionsOf(
  option: "alpha" | "beta",
  given: Restrictions | MatrixInput | undefined,
  names: readonly string[],
  rank: number,
): Dense {
  if (given === undefined) return emptyDense(names.length);
  const refuse = (problem: string): never => {
    throw new OptionError("invalid-option", phrase`vecm: ${theOption(option)} ${problem}.`);
  };
  let rows: Dense;
  if (isMatrix(given)) {
    const span = toDense(given, option);
    rows =
      span.rows === names.length
        ? engine.run((kernels) => kernels.restrictionsOfSpan(span))
        : refuse(`needs a row for each of ${names.join(", ")}`);
  } else {
    const { matrix, values } = parseRestrictions(given, names);
    rows = values.every((value) => value === 0)
      ? matrix
      : refuse('must hold at any scale, so it has no numbers alone. Write "a + b = 0", not "b = -1"');
  }
  if (rank === 0) refuse("has nothing to restrict at the rank 0");
  if (names.length - rows.rows < rank)
    refuse(`leaves room for ${count(names.length - rows.rows, "relation")}, but the rank is ${rank}`);
  return rows;
}
