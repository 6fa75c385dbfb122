import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { checkOptions, either, isRecord, listOf, type Rule, required, text } from "../../core/options.ts";
import { describe, quote, suggest } from "../../core/wording.ts";
import type { Coefficient } from "../../distributions/coefficient.ts";
import { chiSquaredTest, fTest } from "../../distributions/tails.ts";
import { type Dense, denseOfRows, toDense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import type { BootstrapTest } from "../../resampling/p-value.ts";

/** Linear equations in the coefficients' names, such as `"a + 2 * b = 1"`. With no `=`, the sum is zero. */
export type Restrictions = string | readonly string[];

export const restrictionsRule: Rule = {
  expected: 'an equation such as "a + b = 1", or an array of them',
  forms: ["texts"],
  accepts: (value) => either(text, listOf(text)).accepts(value) && (value as string).length > 0,
};

/** Options of {@link waldTest}. */
export interface WaldTestOptions {
  readonly restrictions: Restrictions;
}

/** A fit that {@link waldTest} can test. */
export interface LinearFit {
  readonly coefficients: readonly Coefficient[];
  readonly covariance: readonly (readonly number[])[];
  /** If there are any, the test takes its F form. */
  readonly degreesOfFreedom?: number;
}

/** The result of {@link waldTest}. */
export interface WaldTest extends BootstrapTest {
  readonly kind: "wald-test";
  readonly restrictions: readonly string[];
  readonly warnings: readonly string[];
}

const NUMBER = /^(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/i;

/** The weights of the names, and then the value. A name may hold any character, so the longest that fits is taken. */
function parseEquation(equation: string, names: readonly string[]): number[] {
  const row = new Array<number>(names.length + 1).fill(0);
  const longestFirst = [...names].sort((a, b) => b.length - a.length);
  let rest = equation.trim();
  const take = (token: string | undefined): string | undefined => {
    if (token === undefined || !rest.startsWith(token)) return undefined;
    rest = rest.slice(token.length).trimStart();
    return token;
  };
  const takeName = (): string | undefined =>
    take(longestFirst.find((name) => rest.startsWith(name) && /^\s*(?:[-+=]|$)/.test(rest.slice(name.length))));
  for (let side = 1, expectsTerm = true; expectsTerm; ) {
    const sign = side * ((take("+") ?? take("-")) === "-" ? -1 : 1);
    let name = takeName();
    const number = name === undefined ? take(NUMBER.exec(rest)?.[0]) : undefined;
    const times = number !== undefined && take("*") !== undefined;
    name ??= takeName();
    const weight = sign * Number(number ?? 1);
    if (
      (name === undefined && (number === undefined || times)) ||
      !Number.isFinite(weight) ||
      !/^(?:[-+=]|$)/.test(rest) ||
      (side < 0 && rest.startsWith("="))
    ) {
      const word = rest.split(/[-+=]/)[0].trim();
      const advice =
        word === ""
          ? 'Write it like "a + 2 * b = 1".'
          : `There is no coefficient ${quote(word)}. ${suggest(word, names)}`;
      throw new OptionError("invalid-option", `Cannot read the restriction ${quote(equation)}. ${advice}`);
    }
    if (name === undefined) row[names.length] -= weight;
    else row[names.indexOf(name)] += weight;
    expectsTerm = rest !== "";
    if (take("=")) side = -1;
  }
  return row;
}

export interface LinearRestrictions {
  readonly equations: readonly string[];
  readonly matrix: Dense;
  readonly values: Float64Array;
}

export function parseRestrictions(restrictions: Restrictions, names: readonly string[]): LinearRestrictions {
  const equations = typeof restrictions === "string" ? [restrictions] : [...restrictions];
  const rows = equations.map((equation) => parseEquation(equation, names));
  const matrix = denseOfRows(
    rows.map((row) => row.slice(0, -1)),
    names.length,
  );
  const { variable } = engine.run((kernels) => kernels.collinearity(matrix));
  if (variable >= 0)
    throw new OptionError(
      "invalid-option",
      `The restriction ${quote(equations[variable])} is empty, or repeats or contradicts the others. Leave it out.`,
    );
  return { equations, matrix, values: Float64Array.from(rows, (row) => row[names.length]) };
}

export function testRestrictions(fit: LinearFit, { equations, matrix, values }: LinearRestrictions): WaldTest {
  const estimates = Float64Array.from(fit.coefficients, ({ estimate }) => estimate);
  const covariance = toDense(fit.covariance, "The covariance");
  if (covariance.rows !== estimates.length || covariance.cols !== estimates.length)
    throw new DataError("shape-mismatch", "The covariance must have a row and a column for each coefficient.");
  const statistic = engine.run((kernels) => kernels.waldStatistic(estimates, covariance, matrix, values));
  if (Number.isNaN(statistic))
    throw new NumericalError(
      "singular",
      "The restrictions' covariance is singular, as it is with too few clusters or an exact fit. Test fewer.",
    );
  const { degreesOfFreedom } = fit;
  const test =
    degreesOfFreedom === undefined
      ? chiSquaredTest(statistic, matrix.rows)
      : fTest(statistic / matrix.rows, matrix.rows, degreesOfFreedom);
  return { kind: "wald-test", ...test, restrictions: equations, warnings: [] };
}

/**
 * Tests linear restrictions jointly, with the fit's own covariance.
 * @example waldTest(ols(data, { outcome: "output" }), { restrictions: ["labor + capital = 1", "trend"] }).pValue;
 */
export function waldTest(fit: LinearFit, options: WaldTestOptions): WaldTest {
  checkOptions("waldTest", options, { restrictions: required(restrictionsRule) });
  const input: unknown = fit;
  if (!isRecord(input) || !Array.isArray(input.coefficients) || !Array.isArray(input.covariance))
    throw new DataError(
      "invalid-data",
      `waldTest takes a fit with coefficients and their covariance, not ${describe(fit)}.`,
    );
  return testRestrictions(
    fit,
    parseRestrictions(
      options.restrictions,
      fit.coefficients.map(({ name }) => name),
    ),
  );
}
