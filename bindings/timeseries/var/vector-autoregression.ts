import { ln } from "../../core/elementary.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { checkOptions, integer, keyOf, probability, type Rules, required } from "../../core/options.ts";
import { describe, quoteList } from "../../core/wording.ts";
import { type Data, indexOfSeries } from "../../data/panel.ts";
import { checkDistinct, type Names, namesRule, toNames } from "../../data/sample.ts";
import { type TestedCoefficient, testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { fTest, type Test } from "../../distributions/tails.ts";
import { toDense, toNumbers, toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import type { WaldTest } from "../../regression/linear/wald-test.ts";
import { MAX_LAGS } from "../../statistics/lag-order.ts";
import { type Dynamics, type SystemTests, testResiduals, toDynamics } from "../dynamics.ts";
import { collinearError, toSystem, type VarModelOptions, varModelRules } from "../system.ts";
import { type Detrending, POWERS } from "../terms.ts";

/** Options of {@link vectorAutoregression}. */
export interface VectorAutoregressionOptions extends VarModelOptions {
  /** Default: `"constant"`. */
  readonly deterministic?: Detrending;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
  /** Of the portmanteau test. Default: 12, or four more than the lags. */
  readonly testLags?: number;
}

/** The regression of one series. */
export interface Equation {
  readonly name: string;
  readonly coefficients: readonly TestedCoefficient[];
}

/** The result of {@link vectorAutoregression}. Its residual covariance divides by the periods less an equation's coefficients. */
export interface VectorAutoregression extends Dynamics {
  readonly kind: "vector-autoregression";
  /** The coefficients are the terms', and then `<series>.lag1`, ... */
  readonly equations: readonly Equation[];
  /** (X'X)^-1, in the order of an equation's coefficients. */
  readonly inverseMoments: number[][];
  readonly logLikelihood: number;
  /** The moduli of the companion matrix's eigenvalues, largest first. */
  readonly roots: readonly number[];
  readonly stable: boolean;
  /** For each series, the F test that its lags are in no other series' equation. */
  readonly granger: readonly (Test & { readonly name: string })[];
  readonly tests: SystemTests;
  readonly level: number;
  readonly warnings: readonly string[];
}

export const vectorAutoregressionRules: Rules<VectorAutoregressionOptions> = {
  ...varModelRules,
  deterministic: keyOf(POWERS),
  level: probability,
  testLags: integer(1, MAX_LAGS),
};

function testLagsOf(
  fit: Dynamics & Pick<VectorAutoregression, "inverseMoments">,
  causes: readonly number[],
  effects: readonly number[],
): Test {
  const { names, termNames, lagMatrices, residualCovariance, inverseMoments, observations } = fit;
  const columns = lagMatrices.flatMap((_, lag) => causes.map((j) => termNames.length + lag * names.length + j));
  const block = (matrix: number[][], positions: readonly number[]): number[][] =>
    positions.map((i) => positions.map((j) => matrix[i][j]));
  const coefficients = effects.map((i) => lagMatrices.flatMap((matrix) => causes.map((j) => matrix[i][j])));
  const [b, covariance, moments] = [
    coefficients,
    block(residualCovariance, effects),
    block(inverseMoments, columns),
  ].map((matrix) => toDense(matrix, "The fit"));
  const restrictions = effects.length * columns.length;
  return fTest(
    engine.run((kernels) => kernels.blockWaldStatistic(b, covariance, moments)) / restrictions,
    restrictions,
    names.length * (observations - inverseMoments.length),
  );
}

/**
 * A vector autoregression by least squares, with lag selection, Granger and residual tests.
 * Pass it to `forecast`, `impulseResponse` or `grangerTest`.
 * @example vectorAutoregression(selectSeries(usMacro(), ["infl", "unemp", "tbilrate"]), { lags: 4 }).granger;
 */
export function vectorAutoregression(data: Data, options: VectorAutoregressionOptions = {}): VectorAutoregression {
  checkOptions("vectorAutoregression", options, vectorAutoregressionRules);
  const { deterministic = "constant", level = DEFAULT_LEVEL } = options;
  const system = toSystem("vectorAutoregression", data, options, deterministic);
  const found = engine.run((kernels) => kernels.fitVar(system.kernel));
  if (found === null) throw collinearError(system);
  const fit = { ...toDynamics(system, found.dynamics, found.residuals), inverseMoments: toRows(found.inverseMoments) };
  const { names, termNames, lags, observations: n, lagMatrices, inverseMoments } = fit;
  const regressors = [...termNames, ...lagMatrices.flatMap((_, j) => names.map((name) => `${name}.lag${j + 1}`))];
  const equations = names.map((name, i) => {
    const estimates = [...fit.termCoefficients[i], ...lagMatrices.flatMap((matrix) => matrix[i])];
    const errors = inverseMoments.map((row, j) => Math.sqrt(row[j] * fit.residualCovariance[i][i]));
    return { name, coefficients: testCoefficients(regressors, estimates, errors, level, n - regressors.length) };
  });
  const k = names.length;
  const [largest] = found.roots;
  return {
    kind: "vector-autoregression",
    ...fit,
    equations,
    logLikelihood: -(n / 2) * (k * (1 + ln((2 * Math.PI) / n)) + found.logDeterminant),
    roots: toNumbers(found.roots),
    stable: largest < 1,
    granger:
      k === 1
        ? []
        : names.map((name, j) => ({
            name,
            ...testLagsOf(
              fit,
              [j],
              [...names.keys()].filter((i) => i !== j),
            ),
          })),
    tests: testResiduals(found.residuals, lags, k * k * lags, options.testLags),
    level,
    warnings: [
      ...system.warnings,
      ...(largest > 1 - 2 / n
        ? [
            `The largest root is ${largest.toFixed(3)}. If the series have unit roots, the Granger tests and the bands at long horizons are unreliable; consider vecm.`,
          ]
        : []),
    ],
  };
}

/** Options of {@link grangerTest}. */
export interface GrangerTestOptions {
  readonly cause: Names;
  /** Default: all other series. */
  readonly effect?: Names;
}

/**
 * The F test that the lags of some series are not in the equations of others.
 * @example grangerTest(fit, { cause: "tbilrate", effect: "unemp" }).pValue;
 */
export function grangerTest(fit: VectorAutoregression, options: GrangerTestOptions): WaldTest {
  checkOptions("grangerTest", options, { cause: required(namesRule), effect: namesRule });
  if (fit?.kind !== "vector-autoregression")
    throw new DataError("invalid-data", `grangerTest takes a vector autoregression, not ${describe(fit)}.`);
  const cause = toNames(options.cause);
  const effect =
    options.effect === undefined ? fit.names.filter((name) => !cause.includes(name)) : toNames(options.effect);
  checkDistinct("grangerTest", [...cause, ...effect]);
  if (cause.length === 0 || effect.length === 0)
    throw new OptionError("invalid-option", "grangerTest needs at least one cause and one other series.");
  const [causes, effects] = [cause, effect].map((names) => names.map((name) => indexOfSeries(fit.data, name)));
  return {
    kind: "wald-test",
    ...testLagsOf(fit, causes, effects),
    restrictions: [`lags of ${quoteList(cause)} for ${quoteList(effect)} = 0`],
    warnings: [],
  };
}
