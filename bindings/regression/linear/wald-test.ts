import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { checkNotFlattened } from "../../core/flattened.ts";
import { checkOptions, either, isRecord, listOf, type Rule, type Rules, required, text } from "../../core/options.ts";
import { describe, quote } from "../../core/wording.ts";
import type { Coefficient } from "../../distributions/coefficient.ts";
import { chiSquaredTest, fTest } from "../../distributions/tails.ts";
import { type Dense, denseOfRows, toDense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import type { BootstrapTest } from "../../resampling/p-value.ts";
import { parseEquation } from "./parse-equation.ts";

/** Linear equations in the coefficients' names, such as `"a + 2 * b = 1"` or `"log(x) = lag(x, 2)"`. With no `=`, the sum is zero. */
export type Restrictions = string | readonly string[];

export const restrictionsRule: Rule = {
  expected: 'an equation such as "a + b = 1", or an array of them',
  forms: ["texts"],
  accepts: (value) => either(text, listOf(text)).accepts(value) && (value as string).length > 0,
};

/** Options of {@link waldTest}. */
export interface WaldTestOptions {
  /** The equations to test jointly. */
  readonly restrictions: Restrictions;
}

export const waldTestRules: Rules<WaldTestOptions> = { restrictions: required(restrictionsRule) };

/** A fit that {@link waldTest} can test. */
export interface LinearFit {
  readonly coefficients: readonly Coefficient[];
  readonly covariance: readonly (readonly number[])[];
  /** If the fit has degrees of freedom, the test is an F test. Otherwise it is chi-squared. */
  readonly degreesOfFreedom?: number;
}

/** The result of {@link waldTest}. */
export interface WaldTest extends BootstrapTest {
  readonly kind: "wald-test";
  readonly restrictions: readonly string[];
  readonly warnings: readonly string[];
}

/** The null hypothesis that `matrix` times the coefficients equals `values`. */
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
  checkNotFlattened("waldTest", fit);
  checkOptions("waldTest", options, waldTestRules);
  const input: unknown = fit;
  if (!isRecord(input) || !Array.isArray(input.coefficients) || !Array.isArray(input.covariance))
    throw new DataError(
      "invalid-data",
      `waldTest takes a fit with coefficients and their covariance, not ${describe(fit)}.`,
    );
  const names = fit.coefficients.map(({ name }) => name);
  return testRestrictions(fit, parseRestrictions(options.restrictions, names));
}
