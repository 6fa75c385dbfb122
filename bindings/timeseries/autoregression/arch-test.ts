import { Tails } from "../../../assembly/resampling/kinds.ts";
import { DataError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { checkOptions, integer } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import { toCompleteSeries } from "../../data/complete.ts";
import type { Data } from "../../data/panel.ts";
import { chiSquaredTest, type Test } from "../../distributions/tails.ts";
import { type Job, runJob } from "../../engine/job.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
} from "../../resampling/draws.ts";
import { tally, toPValue } from "../../resampling/p-value.ts";
import { MAX_LAGS } from "../../statistics/lag-order.ts";
import { problemOf } from "./autoregression.ts";
import {
  type AutoregressionModelOptions,
  autoregressionModelRules,
  chooseOrder,
  fitOrThrow,
} from "./autoregression-model.ts";

/** Options of {@link archTest}. */
export interface ArchTestOptions extends AutoregressionModelOptions, DrawOptions {
  /** The order of ARCH under the alternative. Default: 1. */
  readonly archLags?: number;
}

/** The result of {@link archTest}. Its p-value is the bootstrap's. */
export interface ArchTest extends Test, DrawRecord {
  readonly kind: "arch-test";
  readonly name: string;
  readonly asymptoticPValue: number;
  /** The standard error of the p-value, from the number of draws. */
  readonly simulationError?: number;
  readonly lags: number;
  readonly archLags: number;
  /** The statistic in each draw. */
  readonly replicates: Float64Array;
  readonly warnings: readonly string[];
}

export function* archTestJob(input: Data, options: ArchTestOptions = {}): Job<ArchTest> {
  checkOptions("archTest", options, { ...autoregressionModelRules, ...drawRules, archLags: integer(1, MAX_LAGS) });
  const { archLags = 1, constant = true } = options;
  const data = toCompleteSeries("archTest", input);
  const lags = chooseOrder("archTest", data, options, 0, 2 * archLags + 3);
  checkCells((archLags + 2) * data.values.length, "The lags");
  const problem = { ...problemOf({ data, lags, constant, scheme: "iid" }), archLags };
  const { statistics } = fitOrThrow(data, problem);
  if (Number.isNaN(statistics[0]))
    throw new DataError(
      "constant-series",
      `The squared residuals of ${quote(data.name)} are constant or repeat exactly, so there is nothing to test.`,
    );
  const asymptotic = chiSquaredTest(statistics[0], archLags);
  const span = spanOf(options);
  const { values: draws, failed } = yield* drawAll("autoregressionDraws", problem, span);
  return {
    kind: "arch-test",
    name: data.name,
    ...asymptotic,
    ...(span.count > 0 && toPValue(tally(draws, statistics, Tails.Upper)[0], Tails.Upper)),
    asymptoticPValue: asymptotic.pValue,
    lags,
    archLags,
    ...recordOf(span, failed),
    replicates: draws.values,
    warnings: failureWarnings(failed, "collinear lags"),
  };
}

/**
 * Engle's (1982) test that the errors of an autoregression have no ARCH. Each draw rebuilds the series from
 * shuffled residuals and fits it again. With `lags: 0` it tests the series itself.
 * @example archTest(inflation, { archLags: 4, seed: 1 }).pValue;
 */
export function archTest(y: Data, options: ArchTestOptions = {}): ArchTest {
  return runJob(archTestJob(y, options), options);
}
