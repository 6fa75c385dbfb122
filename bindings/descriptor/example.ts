// A method's example is a small, quick and seeded call. The tests run it as it is, on a pool, through the command,
// in other units and on spoiled data, so it names its data and leaves making them to test/support/samples.ts.
import type { Series } from "../data/series.ts";
import type { Coefficient } from "../distributions/coefficient.ts";

/** Columns named a, b, c and so on, of 48 values each. */
export type Columns = Readonly<Record<string, readonly number[]>>;

export interface Samples {
  /** One, two, four and twelve stationary series that share a factor. */
  readonly one: Columns;
  readonly pair: Columns;
  readonly few: Columns;
  readonly wide: Columns;
  /** One, two and three random walks, of which a and b are cointegrated. */
  readonly walk: Columns;
  readonly walkPair: Columns;
  readonly walks: Columns;
  /** Dates the columns from 2000-01. */
  readonly monthly: (columns: Columns) => Series[];
  /** The same, but the first becomes a quarterly series that lacks its last quarter. */
  readonly mixed: (columns: Columns) => Series[];
  /** Adds the columns `unit` and `period`, for six units over eight periods. */
  readonly long: (columns: Columns) => Columns;
  /** Rows of releases, in which the first column is quarterly and each value comes out in the next month. */
  readonly releases: (columns: Columns) => { series: string; released: string; period: string; value: number }[];
}

/** Gives the parameters of a call. `unchanged` holds samples that the tests never spoil or rescale. */
export type Example<Parameters> = (samples: Samples, unchanged: Samples) => Parameters;

/** What the mathematics promises of a method. In other units, every number must move by a power of the unit. */
export interface Invariance<Result> {
  /** Why that does not hold for the example, if it does not. */
  readonly fixedUnits?: string;
  /** A constant added to the data leaves the figures as they are. */
  readonly level?: boolean;
  /** So does another order of the series. */
  readonly order?: boolean;
  /** Default: every `statistic` and `rank` in the result. */
  readonly figures?: (result: Result) => unknown;
}

/** Options of the examples that draw: the fewest draws that give 95% intervals, and the shortest of chains. */
export const FEW_DRAWS = { draws: 39, seed: 1 } as const;
export const SHORT_CHAIN = { chains: 1, draws: 8, burnIn: 4, seed: 1 } as const;

export const OPTIONS_HAVE_UNITS = "its options are in the data's units";

export function slopeFigures({ coefficients }: { readonly coefficients: readonly Coefficient[] }): unknown[] {
  return coefficients
    .filter(({ name }) => name !== "constant")
    .map(({ estimate, standardError }) => [estimate, standardError]);
}

export function likelihoodFigure({ logLikelihood }: { readonly logLikelihood?: number }): number | undefined {
  return logLikelihood;
}
