// Fits one factor to growth rates. The model is in assembly/nowcast/coincident/coincident-model.ts.
import { NumericalError } from "../../core/errors.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { type Dense, denseOfRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import type { GrowthSeries } from "./growth-series.ts";

export interface CoincidentSettings {
  readonly lags: number;
  readonly errorLags: number;
  /** Starts the state from its stationary distribution, and not from zero. */
  readonly exact: boolean;
  /** Standardizes the series, and gives the factor's shocks unit variance. Otherwise the first loading is 1. */
  readonly unitShocks: boolean;
  readonly estimatesMeans: boolean;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly starts: number;
  readonly initial: Readonly<Record<string, number>>;
  readonly progress: (iteration: number, logLikelihood: number) => void;
}

/** In the kernel's order: the factor's parameters, and then those of each series. */
export function parameterNames(
  columns: readonly GrowthSeries[],
  { lags, errorLags, unitShocks }: CoincidentSettings,
): string[] {
  const slopes = (name: string, order: number): string[] =>
    Array.from({ length: order }, (_, k) => `slope[${name}lag${k + 1}]`);
  return [
    ...slopes("", lags),
    ...(unitShocks ? [] : ["variance"]),
    ...columns.flatMap(({ series: { name } }, i) => [
      ...(i > 0 || unitShocks ? [`loading[${name}]`] : []),
      ...slopes(`${name}, `, errorLags),
      `variance[${name}]`,
    ]),
  ];
}

type CoincidentProblem = Parameters<Kernels["fitCoincidentIndex"]>[0];

/** A maximum of the likelihood, with the problem that further kernels need to describe it. */
export interface CoincidentFit extends NonNullable<ReturnType<Kernels["fitCoincidentIndex"]>> {
  readonly problem: CoincidentProblem;
}

/** The series with the values that estimation leaves out, as rows. */
export function completeGrowth(columns: readonly GrowthSeries[]): Dense {
  return denseOfRows(
    columns.map(({ complete }) => complete),
    columns[0].complete.length,
  );
}

export function toProblem(
  columns: readonly GrowthSeries[],
  {
    lags = 0,
    errorLags = 0,
    exact = true,
    unitShocks = false,
    estimatesMeans = false,
  }: Partial<CoincidentSettings> = {},
): CoincidentProblem {
  const rows = columns.map(({ series }) => series.values);
  return {
    growth: denseOfRows(rows, rows[0].length),
    means: Float64Array.from(columns, ({ mean }) => mean),
    deviations: Float64Array.from(columns, ({ scale }) => scale),
    quarterly: columns.filter(({ quarterly }) => quarterly).length,
    lags,
    errorLags,
    exact,
    unitShocks,
    estimatesMeans,
  };
}

export function fitCoincident(columns: readonly GrowthSeries[], settings: CoincidentSettings): CoincidentFit {
  const { initial, tolerance, maxIterations, starts, progress } = settings;
  const problem = toProblem(columns, settings);
  const given = Float64Array.from(parameterNames(columns, settings), (name) =>
    Object.hasOwn(initial, name) ? initial[name] : Number.NaN,
  );
  const search = { tolerance, maxIterations, given, starts };
  const estimate = engine.run((kernels) => kernels.fitCoincidentIndex(problem, search), { progress });
  if (estimate) return { ...estimate, problem };
  const cause =
    Object.keys(initial).length > 0
      ? phrase`The ${quotedOption("initial")} slopes must be stationary, and the variances positive.`
      : "A series may copy another.";
  throw new NumericalError("not-stationary", phrase`The likelihood is not defined at the start. ${cause}`);
}
