import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import {
  checkedLater,
  checkOptions,
  type Defaults,
  dataRule,
  finite,
  integer,
  listOf,
  nonNegative,
  numberThat,
  positive,
  type Rule,
  type Rules,
  refuseUnused,
  required,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption, theOption } from "../../core/phrase.ts";
import { drawSeed, seedRule } from "../../core/seed.ts";
import { count } from "../../core/wording.ts";
import { type Data, makePanel, type Panel, toPanel } from "../../data/panel.ts";
import { firstMissing, makeSeries, type Series } from "../../data/series.ts";
import { copyRow, type Dense, denseOfRows, type MatrixInput, toDense, toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";

/** Options of every simulator. */
export interface SimulationOptions {
  readonly periods: number;
  /** Periods that are simulated first and dropped. Default: 200 for ARMA and GARCH with no `shocks`, else 0. */
  readonly burnIn?: number;
  /** Default: a random one, which the result records. */
  readonly seed?: number;
  /**
   * Draws the shocks from Student's t with these degrees of freedom, scaled to variance one. Default: normal shocks.
   */
  readonly degrees?: number;
  /** Shocks of your own, with `burnIn + periods` values in each series. */
  readonly shocks?: Data;
}

/** Simulated data. The seed is absent if the shocks were given. */
export type Simulated<Shape> = Shape & { readonly seed?: number };

const simulationRules: Rules<SimulationOptions> = {
  periods: required(integer(1, 10_000_000)),
  burnIn: integer(0, 10_000_000),
  seed: seedRule,
  degrees: numberThat("a number above 2", (value) => value > 2),
  shocks: dataRule,
};
const MAX_ORDER = 1000;
const coefficients = (rule: Rule): Rule => ({
  expected: `an array of up to ${MAX_ORDER} elements, each ${rule.expected}`,
  accepts: (value) => listOf(rule).accepts(value) && (value as unknown[]).length <= MAX_ORDER,
  forms: ["numbers"],
});

/**
 * ARMA and GARCH paths drop this many periods, so that they forget their start. A VECM has unit roots, and drops none.
 */
const STATIONARY_BURN_IN = 200;
const NO_BURN_IN = 0;
/** The shocks and the directions of the loadings come from separate streams of the seed. */
const Part = { Shocks: 1, Directions: 2 } as const;

function drawShocks(seed: number, part: number, rows: number, cols: number, degrees = Number.POSITIVE_INFINITY): Dense {
  checkCells(rows * cols, "The simulation");
  return {
    rows,
    cols,
    values: engine.run((kernels) => kernels.unitShocks({ seed, trial: 0, part }, rows * cols, degrees)),
  };
}

function shocksOf(method: string, options: SimulationOptions, rows: number, usualBurnIn: number): Simulated<Dense> {
  const { periods, shocks, degrees, burnIn = shocks === undefined ? usualBurnIn : 0, seed = drawSeed() } = options;
  const cols = burnIn + periods;
  if (shocks === undefined) return { ...drawShocks(seed, Part.Shocks, rows, cols, degrees), seed };
  refuseUnused(method, options, ["seed", "degrees"], phrase`no ${quotedOption("shocks")}`);
  const given = toPanel(shocks).series.map(({ values }) => values);
  if (given.length !== rows || given.some((values) => values.length !== cols || firstMissing(values) >= 0))
    throw new DataError(
      "shape-mismatch",
      `${method} needs ${count(rows, "series", "series")} of ${cols} shocks, with none missing.`,
    );
  return denseOfRows(given, cols);
}

function lastPeriods(name: string, path: Float64Array, periods: number): Series {
  if (path.every(Number.isFinite)) return makeSeries(name, path.slice(-periods));
  throw new NumericalError(
    "overflow",
    "The process is explosive, and overflows. Use fewer periods or other coefficients.",
  );
}

function panelOfRows(prefix: string, rows: Dense, periods: number): Panel {
  return makePanel(
    Array.from({ length: rows.rows }, (_, i) => lastPeriods(`${prefix}${i + 1}`, copyRow(rows, i), periods)),
  );
}

const withSeed = <Shape>(data: Shape, { seed }: Simulated<Dense>): Simulated<Shape> => ({
  ...data,
  ...(seed !== undefined && { seed }),
});

/** Options of {@link simulateArma}. */
export interface ArmaOptions extends SimulationOptions {
  /** The autoregressive coefficients, from lag 1. */
  readonly ar?: readonly number[];
  /** The moving-average coefficients, from lag 1. */
  readonly ma?: readonly number[];
  /** The intercept. Default: 0. */
  readonly constant?: number;
  /** The standard deviation of the errors. Default: 1. */
  readonly deviation?: number;
}

export const simulateArmaRules: Rules<ArmaOptions> = {
  ...simulationRules,
  ar: coefficients(finite),
  ma: coefficients(finite),
  constant: finite,
  deviation: nonNegative,
};

export const simulateArmaDefaults = { constant: 0, deviation: 1 } as const satisfies Defaults<ArmaOptions>;

/**
 * Simulates y[t] = constant + ar[0] y[t-1] + ... + e[t] + ma[0] e[t-1] + ..., from zero. Unit roots are allowed.
 * @example simulateArma({ periods: 200, ar: [0.9], ma: [0.3], seed: 1 });
 */
export function simulateArma(options: ArmaOptions): Simulated<Series> {
  checkOptions("simulateArma", options, simulateArmaRules);
  const { ar = [], ma = [], constant, deviation } = withDefaults(options, simulateArmaDefaults);
  const shocks = shocksOf("simulateArma", options, 1, STATIONARY_BURN_IN);
  const path = engine.run((kernels) =>
    kernels.armaPath(shocks.values, constant, Float64Array.from(ar), Float64Array.from(ma), deviation),
  );
  return withSeed(lastPeriods("y", path, options.periods), shocks);
}

/** Options of {@link simulateGarch}. */
export interface GarchOptions extends SimulationOptions {
  /** The weights of past squares. */
  readonly arch?: readonly number[];
  /** The weights of past variances. */
  readonly garch?: readonly number[];
  /** The intercept of the variance. Default: what makes the mean variance one. */
  readonly constant?: number;
}

export const simulateGarchRules: Rules<GarchOptions> = {
  ...simulationRules,
  arch: coefficients(nonNegative),
  garch: coefficients(nonNegative),
  constant: positive,
};

/**
 * Simulates errors of the variance h[t] = constant + arch[0] y[t-1]^2 + ... + garch[0] h[t-1] + ... (Bollerslev 1986).
 * @example simulateArma({ periods: 200, ar: [0.5], shocks: simulateGarch({ periods: 200, arch: [0.3], garch: [0.6], seed: 1 }) });
 */
export function simulateGarch(options: GarchOptions): Simulated<Series> {
  checkOptions("simulateGarch", options, simulateGarchRules);
  const { arch = [], garch = [], constant = 1 - [...arch, ...garch].reduce((a, b) => a + b, 0) } = options;
  if (constant <= 0)
    throw new OptionError(
      "missing-option",
      phrase`simulateGarch: weights that sum to one or more have no mean variance, so give ${theOption("constant")}.`,
    );
  const shocks = shocksOf("simulateGarch", options, 1, STATIONARY_BURN_IN);
  const path = engine.run((kernels) =>
    kernels.garchPath(shocks.values, constant, Float64Array.from(arch), Float64Array.from(garch)),
  );
  return withSeed(lastPeriods("y", path, options.periods), shocks);
}

/** Options of {@link simulateVecm}. Matrices have a row for each series. */
export interface VecmSimulationOptions extends SimulationOptions {
  /** The adjustment coefficients, with a column for each relation. With neither `alpha` nor `beta` the rank is zero. */
  readonly alpha?: MatrixInput;
  /** The cointegrating vectors, as columns. */
  readonly beta?: MatrixInput;
  /** The number of series, which is needed if there is no `alpha`. */
  readonly series?: number;
  /** A matrix for each lag of the changes. */
  readonly shortRun?: readonly MatrixInput[];
  /** The intercept of each series' change. Default: zeros. */
  readonly constant?: readonly number[];
  /** The covariance matrix of the errors. Default: the identity. */
  readonly covariance?: MatrixInput;
}

const matrixRule: Rule = listOf(checkedLater("a row"));

export const simulateVecmRules: Rules<VecmSimulationOptions> = {
  ...simulationRules,
  alpha: matrixRule,
  beta: matrixRule,
  series: integer(1, MAX_ORDER),
  shortRun: listOf(matrixRule),
  constant: listOf(finite),
  covariance: matrixRule,
};

function matrixOf(input: unknown, name: string, rows: number, cols?: number): number[][] {
  const matrix = toDense(input, `simulateVecm: "${name}"`);
  if (matrix.rows === rows && matrix.cols === (cols ?? matrix.cols)) return toRows(matrix);
  throw new DataError(
    "shape-mismatch",
    phrase`simulateVecm: ${quotedOption(name)} must be ${rows} x ${cols ?? matrix.cols}, not ${matrix.rows} x ${matrix.cols}.`,
  );
}

/**
 * Simulates dy[t] = constant + alpha beta' y[t-1] + shortRun[0] dy[t-1] + ... + e[t], from zero, as the series y1, y2,
 * ...
 * @example simulateVecm({ periods: 200, alpha: [[-0.4], [0]], beta: [[1], [-1]], seed: 1 });
 */
export function simulateVecm(options: VecmSimulationOptions): Simulated<Panel> {
  checkOptions("simulateVecm", options, simulateVecmRules);
  const { series: k = options.alpha?.length, shortRun = [] } = options;
  if (!k || (options.alpha === undefined) !== (options.beta === undefined))
    throw new OptionError(
      "missing-option",
      phrase`simulateVecm needs both ${quotedOption("alpha")} and ${quotedOption("beta")}, or for the rank zero ${quotedOption("series")} alone.`,
    );
  checkCells(k * k * (shortRun.length + 1), "The coefficients");
  const alpha = options.alpha ? matrixOf(options.alpha, "alpha", k) : [[]];
  const beta = options.beta ? matrixOf(options.beta, "beta", k, alpha[0].length) : [[]];
  const relations = (rows: number[][]): Dense =>
    denseOfRows(
      rows[0].map((_, j) => rows.map((row) => row[j])),
      k,
    );
  const zeros = new Array<number>(k).fill(0);
  const process = {
    alpha: relations(alpha),
    beta: relations(beta),
    shortRun: denseOfRows(
      shortRun.flatMap((lag) => matrixOf(lag, "shortRun", k, k)),
      k,
    ),
    constant: Float64Array.from(matrixOf([options.constant ?? zeros], "constant", 1, k)[0]),
    covariance: denseOfRows(
      matrixOf(options.covariance ?? zeros.map((_, i) => zeros.with(i, 1)), "covariance", k, k),
      k,
    ),
  };
  const shocks = shocksOf("simulateVecm", options, k, NO_BURN_IN);
  const path = engine.run((kernels) => kernels.vecmPath(shocks, process));
  if (!path)
    throw new NumericalError(
      "not-positive-definite",
      phrase`simulateVecm: ${quotedOption("covariance")} must be symmetric and positive semidefinite.`,
    );
  return withSeed(panelOfRows("y", path, options.periods), shocks);
}

/** Options of {@link simulateFactorPanel}. */
export interface FactorPanelOptions extends Pick<SimulationOptions, "periods" | "seed" | "degrees"> {
  readonly series: number;
  /** The number of factors. Default: 1. */
  readonly factors?: number;
  /** Each factor's AR(1) coefficient. Default: 0.7. */
  readonly persistence?: number;
  /** The AR(1) coefficient of each series' idiosyncratic error. Default: 0. */
  readonly idiosyncraticPersistence?: number;
  /** The factors' share in each series' variance. Default: 0.5. */
  readonly commonality?: number;
}

const persistenceRule: Rule = numberThat("a number between -1 and 1", (value) => Math.abs(value) < 1);

export const simulateFactorPanelRules: Rules<FactorPanelOptions> = {
  periods: simulationRules.periods,
  seed: seedRule,
  degrees: simulationRules.degrees,
  series: required(integer(1, 100_000)),
  factors: integer(1, MAX_ORDER),
  persistence: persistenceRule,
  idiosyncraticPersistence: persistenceRule,
  commonality: numberThat("a number from 0 to 1", (value) => value >= 0 && value <= 1),
};

export const simulateFactorPanelDefaults = {
  factors: 1,
  persistence: 0.7,
  idiosyncraticPersistence: 0,
  commonality: 0.5,
} as const satisfies Defaults<FactorPanelOptions>;

/** The result of {@link simulateFactorPanel}. */
export interface SimulatedFactorPanel {
  readonly data: Panel;
  readonly factors: Panel;
  /** The loadings have a row for each series, and a column for each factor. */
  readonly loadings: number[][];
  readonly seed: number;
}

/**
 * Simulates the series y1, y2, ... from independent AR(1) factors, with loadings that point in random directions.
 * Factors and series have variance one from the first period.
 * @example simulateFactorPanel({ periods: 200, series: 50, factors: 2, seed: 1 }).data;
 */
export function simulateFactorPanel(options: FactorPanelOptions): SimulatedFactorPanel {
  checkOptions("simulateFactorPanel", options, simulateFactorPanelRules);
  const settings = withDefaults(options, simulateFactorPanelDefaults);
  const { periods, series, factors, persistence, idiosyncraticPersistence, commonality, seed = drawSeed() } = settings;
  const shocks = drawShocks(seed, Part.Shocks, factors + series, periods, options.degrees);
  const directions = drawShocks(seed, Part.Directions, series, factors);
  const simulated = engine.run((kernels) =>
    kernels.factorPanelPath(shocks, directions, persistence, idiosyncraticPersistence, commonality),
  );
  return {
    data: panelOfRows("y", simulated.data, periods),
    factors: panelOfRows("factor", simulated.factors, periods),
    loadings: toRows(simulated.loadings),
    seed,
  };
}
