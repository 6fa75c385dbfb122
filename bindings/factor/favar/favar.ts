import { FactorIdentification as KernelIdentification } from "../../../assembly/factor/favar/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  flag,
  integer,
  isRecord,
  keyOf,
  listOf,
  oneOf,
  type Rules,
  refuseUnused,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { count, quote, quoteList, suggest } from "../../core/wording.ts";
import { seriesInRows } from "../../data/complete.ts";
import { createPanel, type Data, getSeries, indexOfSeries, makePanel, namesOf, type Panel } from "../../data/panel.ts";
import { checkDistinct, type Names, namesRule, toNames } from "../../data/sample.ts";
import { checkRowCount, panelOfRows } from "../../data/table.ts";
import { toNumbers, toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { positionOfLeast } from "../../statistics/lag-order.ts";
import { squareBlocks } from "../../timeseries/dynamics.ts";
import { type LagOrderOptions, type LagSelection, lagOrderRules, toSystem } from "../../timeseries/system.ts";
import { alignSeries } from "../aligned.ts";
import { GAP_ADVICE } from "../augmented/augmented-model.ts";
import { factorNames } from "../components/components.ts";
import { type LoadedSeries, loadedSeries, type PcaOptions, pcaRules } from "../components/pca.ts";
import { givenOrSelected } from "../components/select-factors.ts";

/**
 * Each anchor answers only to its own shock and those before it: on impact (`"short-run"`) or in the sum of its responses (`"long-run"`).
 * `"recursive"` orders the factors themselves, which is right only if the true ones are uncorrelated, with orthogonal loadings.
 */
export type FactorIdentification = "short-run" | "long-run" | "recursive";

const IDENTIFICATIONS: Readonly<Record<FactorIdentification, KernelIdentification>> = {
  "short-run": KernelIdentification.ShortRun,
  "long-run": KernelIdentification.LongRun,
  recursive: KernelIdentification.Recursive,
};

/** The sign of one series' response to a shock on impact. */
export interface ImpactSign {
  readonly shock: string;
  readonly series: string;
  readonly sign: 1 | -1;
}

/** Options of {@link favar}. `factors` counts the latent ones. */
export interface FavarOptions extends PcaOptions, LagOrderOptions {
  /** Series that enter the VAR themselves, such as a policy rate. */
  readonly observed?: Names;
  /** Default: `"short-run"`. */
  readonly identification?: FactorIdentification;
  /** A series for each latent factor, in order; the observed ones follow unless they are placed among them. They name the shocks. Default: the first series. */
  readonly anchors?: Names;
  /** `"upper"` reverses the order, so that the first anchor answers to every shock. Default: `"lower"`. */
  readonly triangle?: "lower" | "upper";
  /** Default: each shock raises its anchor or, in the recursive scheme, the series that it moves most. */
  readonly signs?: readonly ImpactSign[];
  /** Lags of each series in its own equation. Default: 0. */
  readonly ownLags?: number;
  /** Fills gaps as `pca` does, except in the observed factors. The bands then take those values as data. Default: false. */
  readonly fillGaps?: boolean;
}

/** The result of {@link favar}. Its series are the panel's and then the observed factors, and its matrices are for them as scaled. */
export interface Favar extends LoadedSeries {
  readonly kind: "favar";
  readonly observed: readonly string[];
  /** The latent factors, each with a mean square of one and uncorrelated with the observed; and then those. */
  readonly factors: Panel;
  /** A row for each series: its coefficients on the factors, and on its own lags. */
  readonly loadings: number[][];
  readonly ownLagCoefficients: number[][];
  /** The share of each series' variance that its equation explains. */
  readonly explained: readonly number[];
  readonly lags: number;
  readonly lagSelection?: LagSelection;
  readonly lagMatrices: number[][][];
  readonly residualCovariance: number[][];
  readonly largestRoot: number;
  readonly identification: FactorIdentification;
  readonly triangle: "lower" | "upper";
  readonly shocks: readonly string[];
  readonly signs: readonly ImpactSign[];
  /** The effects of one standard deviation of each shock, a column, on the factors. */
  readonly impact: number[][];
  readonly standardize: boolean;
  readonly data: Panel;
  readonly warnings: readonly string[];
}

export const favarRules: Rules<FavarOptions> = {
  ...pcaRules,
  ...lagOrderRules,
  factors: integer(1, 50),
  observed: namesRule,
  identification: keyOf(IDENTIFICATIONS),
  anchors: namesRule,
  triangle: oneOf("lower", "upper"),
  signs: listOf({
    expected: "{ shock, series, sign: 1 or -1 }",
    accepts: (value) =>
      isRecord(value) &&
      typeof value.shock === "string" &&
      typeof value.series === "string" &&
      (value.sign === 1 || value.sign === -1),
  }),
  ownLags: integer(0, 24),
  fillGaps: flag,
};

/** Past this condition number the anchors can hardly be told apart. */
const ILL_CONDITIONED = 30;
const WEAK_ANCHOR = 0.1;

type Model = Parameters<Kernels["fitFavar"]>[0];
type Found = NonNullable<ReturnType<Kernels["fitFavar"]>>;
type Specification = Pick<
  Favar,
  "data" | "observed" | "standardize" | "lags" | "identification" | "triangle" | "shocks" | "signs"
> & { readonly ownLags: number };

/** The kernel's shocks are in the order of a lower triangle. */
export function lowerOrder({ shocks, triangle }: Pick<Favar, "shocks" | "triangle">): readonly string[] {
  return triangle === "lower" ? shocks : shocks.toReversed();
}

export function shockPosition(shocks: readonly string[], name: string): number {
  if (shocks.includes(name)) return shocks.indexOf(name);
  throw new DataError("unknown-series", `There is no shock ${quote(name)}. ${suggest(name, shocks)}`);
}

export function favarModel(specification: Specification): Model {
  const { data, observed, standardize, lags, ownLags, identification, shocks, signs } = specification;
  const order = lowerOrder(specification);
  const [signSeries, signValues] = [new Int32Array(shocks.length).fill(-1), new Int32Array(shocks.length)];
  for (const { shock, series, sign } of signs)
    [signSeries[shockPosition(order, shock)], signValues[shockPosition(order, shock)]] = [
      indexOfSeries(data, series),
      sign,
    ];
  return {
    data: { series: seriesInRows(data), center: true, standardize },
    observed: observed.length,
    factors: shocks.length - observed.length,
    lags,
    ownLags,
    identification: IDENTIFICATIONS[identification],
    anchors: Int32Array.from(order, (name) =>
      identification === "recursive" ? shocks.indexOf(name) : indexOfSeries(data, name),
    ),
    signSeries,
    signs: signValues,
  };
}

function fitOrThrow(specification: Specification): Found {
  const found = engine.run((kernels) => kernels.fitFavar(favarModel(specification)));
  if (found === null)
    throw new DataError(
      "collinear",
      "The factors, the observed series or their lags are collinear. Use fewer factors or lags, or leave out a series that repeats an observed one.",
    );
  if (found.impact.rows > 0) return found;
  throw new DataError(
    "not-identified",
    `The anchors ${quoteList(specification.shocks)} do not move independently, so they cannot tell the shocks apart. Choose others.`,
  );
}

function shocksOf(
  options: FavarOptions,
  names: readonly string[],
  observed: readonly string[],
  factors: number,
): string[] {
  if (options.identification === "recursive") {
    refuseUnused("favar", options, ["anchors"], "the short-run or the long-run scheme");
    return [...factorNames(factors), ...observed];
  }
  const anchors = toNames(options.anchors ?? names.slice(0, factors));
  const shocks = [...anchors, ...observed.filter((name) => !anchors.includes(name))];
  if (shocks.length === factors + observed.length) return shocks;
  throw new OptionError(
    "invalid-option",
    phrase`favar: ${theOption("anchors")} needs ${count(factors, "series", "series")} of the panel, one for each latent factor.`,
  );
}

/** The given signs, checked; and in the recursive scheme one for every other latent shock, since a component's own sign is arbitrary. */
function signsOf(specification: Specification, given: readonly ImpactSign[], found: Found): ImpactSign[] {
  const { data, shocks, observed, identification } = specification;
  const order = lowerOrder(specification);
  const impacts = toRows(found.seriesImpact);
  const sizes = (shock: string): number[] => impacts.map((row) => Math.abs(row[shockPosition(order, shock)]));
  checkDistinct(
    "favar",
    given.map(({ shock }) => shock),
  );
  for (const { shock, series } of given) {
    if (sizes(shock)[indexOfSeries(data, series)] < 1e-10 * Math.max(...sizes(shock)))
      throw new OptionError(
        "invalid-option",
        `favar: the shock ${quote(shock)} does not move ${quote(series)} on impact, so that cannot give it a sign.`,
      );
  }
  const unsigned =
    identification === "recursive"
      ? shocks.filter((shock) => !observed.includes(shock) && !given.some((one) => one.shock === shock))
      : [];
  return [
    ...given.map(({ shock, series, sign }) => ({ shock, series, sign })),
    ...unsigned.map((shock) => ({
      shock,
      series: data.series[positionOfLeast(sizes(shock).map((size) => -size))].name,
      sign: 1 as const,
    })),
  ];
}

function identificationWarnings({ identification, shocks, data }: Specification, found: Found): string[] {
  const weak =
    identification === "recursive"
      ? []
      : shocks.filter((name) => found.explained[indexOfSeries(data, name)] < WEAK_ANCHOR);
  const warnings = [
    found.conditionNumber > ILL_CONDITIONED &&
      `The anchors move almost alike (condition number ${found.conditionNumber.toPrecision(3)}), so the shocks are weakly identified.`,
    weak.length > 0 &&
      `The factors explain under a tenth of ${quoteList(weak)}, so the shocks are weakly identified. Choose other anchors.`,
    found.largestRoot >= 1 &&
      `The VAR has a root of ${found.largestRoot.toFixed(3)}, so it is not stable, its bias is not corrected, and it has no long-run effects.`,
  ];
  return warnings.filter((warning) => typeof warning === "string");
}

/**
 * A VAR of a panel's principal components and any observed factors, with structural shocks (Yamamoto 2017).
 * Pass it to `impulseResponse`, whose bands allow for the estimation of the factors, or to `forecast`.
 * @example impulseResponse(favar(panel, { factors: 2, observed: "FEDFUNDS", anchors: ["INDPRO", "CPIAUCSL"] }), { seed: 1 });
 */
export function favar(input: Data, options: FavarOptions = {}): Favar {
  checkOptions("favar", options, favarRules);
  const { identification = "short-run", triangle = "lower", ownLags = 0, standardize = true } = options;
  const observed = [...toNames(options.observed)];
  checkDistinct("favar", observed);
  const aligned = alignSeries(
    "favar",
    input,
    (name) => options.fillGaps === true && !observed.includes(name),
    GAP_ADVICE,
  );
  const known = observed.map((name) => getSeries(aligned.panel, name));
  const rest = aligned.panel.series.filter(({ name }) => !observed.includes(name));
  if (rest.length === 0)
    throw new DataError("shape-mismatch", "favar needs series besides the observed factors. Use vectorAutoregression.");
  const anchored =
    options.anchors === undefined
      ? undefined
      : toNames(options.anchors).filter((name) => !observed.includes(name)).length || undefined;
  const components = givenOrSelected("favar", makePanel(rest), { standardize, factors: options.factors ?? anchored });
  const data = createPanel([...components.panel.series, ...known]);
  const shocks = shocksOf(options, namesOf(components.panel), observed, components.factors);
  const drivers = [...factorNames(components.factors), ...observed];
  for (const names of [shocks, drivers]) checkDistinct("favar", names);
  checkRowCount("favar", components.periods, 2 * (drivers.length + ownLags) + 3);

  const unsigned: Specification = {
    data,
    observed,
    standardize,
    lags: 1,
    ownLags,
    identification,
    triangle,
    shocks,
    signs: [],
  };
  const factors = panelOfRows(drivers, fitOrThrow(unsigned).drivers, data.series[0].calendar);
  const { lags, lagSelection, warnings } = toSystem(
    "favar",
    factors,
    { lags: options.lags, maxLags: options.maxLags },
    "constant",
  );
  const signs = signsOf(unsigned, options.signs ?? [], fitOrThrow({ ...unsigned, lags }));
  const found = fitOrThrow({ ...unsigned, lags, signs });
  const equations = toRows(found.equations);
  return {
    kind: "favar",
    ...loadedSeries(data),
    observed,
    factors,
    loadings: equations.map((row) => row.slice(1, 1 + drivers.length)),
    ownLagCoefficients: equations.map((row) => row.slice(1 + drivers.length)),
    explained: toNumbers(found.explained),
    lags,
    ...(lagSelection && { lagSelection }),
    lagMatrices: squareBlocks(found.dynamics.slopes),
    residualCovariance: toRows(found.dynamics.covariance),
    largestRoot: found.largestRoot,
    identification,
    triangle,
    shocks,
    signs,
    impact: toRows(found.impact).map((row) => (triangle === "lower" ? row : row.reverse())),
    standardize,
    data,
    warnings: [...aligned.warnings, ...components.warnings, ...warnings, ...identificationWarnings(unsigned, found)],
  };
}
