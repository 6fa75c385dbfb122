// A FAVAR's specification: how the kernels take it, and the signs and the strength of its identification.
import { FactorIdentification as KernelIdentification, SignSeries } from "../../../assembly/factor/favar/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { quote, quoteList } from "../../core/wording.ts";
import { seriesInRows } from "../../data/complete.ts";
import { indexOfSeries, type Panel } from "../../data/panel.ts";
import { checkDistinct } from "../../data/sample.ts";
import { toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { positionOfLeast } from "../../statistics/lag-order.ts";
import { shockPosition } from "../../timeseries/response-choice.ts";

/**
 * Each anchor responds only to its own shock and those before it: on impact (`"short-run"`) or in the sum of its responses (`"long-run"`).
 * `"recursive"` orders the factors themselves, which is right only if the true ones are uncorrelated, with orthogonal loadings.
 */
export type FactorIdentification = "short-run" | "long-run" | "recursive";

export const IDENTIFICATIONS: Readonly<Record<FactorIdentification, KernelIdentification>> = {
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

/** Past this condition number the anchors can hardly be told apart. */
const ILL_CONDITIONED = 30;
/** An anchor says little about its shock if the factors explain less than this share of its variance. */
const WEAK_ANCHOR = 0.1;
/** An impact below this share of the shock's largest is a zero of the triangle, which has no sign. */
const ZERO_IMPACT = 1e-10;

export type KernelModel = Parameters<Kernels["fitFavar"]>[0];
type Estimates = NonNullable<ReturnType<Kernels["fitFavar"]>>;

/** All that is needed to fit the model. The fields are those of the result, so that a result can be fitted again. */
export interface Specification {
  readonly data: Panel;
  readonly observed: readonly string[];
  readonly standardize: boolean;
  readonly lags: number;
  readonly ownLags: number;
  readonly identification: FactorIdentification;
  readonly triangle: "lower" | "upper";
  readonly shocks: readonly string[];
  readonly signs: readonly ImpactSign[];
}

/** The shocks in the kernels' order. The kernels know only a lower triangle, which is an upper one in the reverse order. */
export function lowerOrder({ shocks, triangle }: Pick<Specification, "shocks" | "triangle">): readonly string[] {
  return triangle === "lower" ? shocks : shocks.toReversed();
}

export function favarModel(specification: Specification): KernelModel {
  const { data, observed, standardize, lags, ownLags, identification, shocks, signs } = specification;
  const order = lowerOrder(specification);
  const [signSeries, signValues] = [new Int32Array(shocks.length).fill(SignSeries.None), new Int32Array(shocks.length)];
  for (const { shock, series, sign } of signs) {
    const position = indexOfSeries(data, series);
    const j = shockPosition(order, shock);
    signSeries[j] = position;
    signValues[j] = sign;
  }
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

export function fitOrThrow(specification: Specification): Estimates {
  const fit = engine.run((kernels) => kernels.fitFavar(favarModel(specification)));
  if (fit === null)
    throw new DataError(
      "collinear",
      "The factors, the observed series or their lags are collinear. Use fewer factors or lags, or leave out a series that repeats an observed one.",
    );
  if (fit.impact.rows > 0) return fit;
  throw new DataError(
    "not-identified",
    `The anchors ${quoteList(specification.shocks)} do not move independently, so they cannot tell the shocks apart. Choose others.`,
  );
}

/**
 * Checks the given signs. In the recursive scheme a component's own sign is arbitrary, so every latent shock that has none is made to
 * raise the series that it moves most.
 */
export function signsOf(specification: Specification, given: readonly ImpactSign[], fit: Estimates): ImpactSign[] {
  const { data, shocks, observed, identification } = specification;
  const order = lowerOrder(specification);
  const impacts = toRows(fit.seriesImpact);
  const sizes = (shock: string): number[] => impacts.map((row) => Math.abs(row[shockPosition(order, shock)]));
  checkDistinct(
    "favar",
    given.map(({ shock }) => shock),
  );
  for (const { shock, series } of given) {
    if (sizes(shock)[indexOfSeries(data, series)] < ZERO_IMPACT * Math.max(...sizes(shock)))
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

export function identificationWarnings({ identification, shocks, data }: Specification, fit: Estimates): string[] {
  const weak =
    identification === "recursive"
      ? []
      : shocks.filter((name) => fit.explained[indexOfSeries(data, name)] < WEAK_ANCHOR);
  const warnings = [
    fit.conditionNumber > ILL_CONDITIONED &&
      `The anchors move almost alike (condition number ${fit.conditionNumber.toPrecision(3)}), so the shocks are weakly identified.`,
    weak.length > 0 &&
      `The factors explain under a tenth of ${quoteList(weak)}, so the shocks are weakly identified. Choose other anchors.`,
    fit.largestRoot >= 1 &&
      `The VAR has a root of ${fit.largestRoot.toFixed(3)}, so it is not stable, its bias is not corrected, and it has no long-run effects.`,
  ];
  return warnings.filter((warning) => typeof warning === "string");
}
