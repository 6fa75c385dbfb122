// The impulse responses of an identified factor model, as the posterior of the responses of its kept draws.
import { Identification } from "../../../assembly/timeseries/kinds.ts";
import { NumericalError } from "../../core/errors.ts";
import { type ControlOptions, controlRules } from "../../core/iteration.ts";
import { checkCells } from "../../core/limits.ts";
import {
  checkOptions,
  type Defaults,
  keyOf,
  oneOf,
  probability,
  type Rules,
  withDefaults,
} from "../../core/options.ts";
import { indexOfSeries, namesOf } from "../../data/panel.ts";
import { toNames } from "../../data/sample.ts";
import type { Dense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { bootstrapBounds } from "../../resampling/intervals.ts";
import { checkChosen, cumulationsOf, shockPosition } from "../../timeseries/response-choice.ts";
import { type ImpulseResponse, toPaths } from "../../timeseries/responses.ts";
import { type PanelResponseOptions, panelResponseDefaults, panelResponseRules } from "../series-responses.ts";
import type { IdentifiedFactorModel } from "./identified-factor-model.ts";

/**
 * Options of {@link impulseResponse} for an identified factor model. `series` may name factors too, and by default
 * names only those.
 */
export interface PosteriorResponseOptions extends PanelResponseOptions, ControlOptions {
  /**
   * Correlated shocks are made orthogonal so that their effects on the factors form a lower triangle: on impact, or
   * summed over all horizons. Default: `"cholesky"`.
   */
  readonly identification?: "cholesky" | "long-run";
  /**
   * The bands are posterior quantiles, or the mean plus and minus a multiple of the standard deviation.
   * Default: `"percentile"`.
   */
  readonly interval?: "percentile" | "normal";
  /** The coverage of the bands. Default: the level of the fit. */
  readonly level?: number;
}

const IDENTIFICATIONS = { cholesky: Identification.Cholesky, "long-run": Identification.LongRun };
/** Stands for the position in the panel of a name that is a factor's. */
const FACTOR = -1;

export const posteriorResponseRules: Rules<PosteriorResponseOptions> = {
  ...panelResponseRules,
  ...controlRules,
  identification: keyOf(IDENTIFICATIONS),
  interval: oneOf("percentile", "normal"),
  level: probability,
};

export const posteriorResponseDefaults = {
  ...panelResponseDefaults,
  identification: "cholesky",
  interval: "percentile",
} as const satisfies Defaults<PosteriorResponseOptions>;

/**
 * Returns a row for each draw, with the loadings of one name after another on the factors and their lags. A factor has
 * a loading of one on its own present value.
 */
function loadingDraws(fit: IdentifiedFactorModel, names: readonly string[], positions: readonly number[]): Dense {
  const { count, loadings } = fit.responseDraws;
  const labels = namesOf(fit.factors);
  const laggedFactors = labels.length * (fit.loadingLags + 1);
  // A kept draw has a row for each regressor, which may include a constant, and a column for each series.
  const regressors = fit.loadings[0].length;
  const values = new Float64Array(count * names.length * laggedFactors);
  for (let draw = 0, at = 0; draw < count; draw++) {
    for (const [row, i] of positions.entries())
      for (let c = 0; c < laggedFactors; c++)
        values[at++] =
          i === FACTOR ? Number(labels[c] === names[row]) : loadings[(draw * regressors + c) * fit.names.length + i];
  }
  return { rows: count, cols: names.length * laggedFactors, values };
}

export function identifiedResponses(fit: IdentifiedFactorModel, options: PosteriorResponseOptions): ImpulseResponse {
  checkOptions("impulseResponse", options, posteriorResponseRules);
  const { horizon, identification, interval, level = fit.level } = withDefaults(options, posteriorResponseDefaults);
  const labels = namesOf(fit.factors);
  const [names, shocks] = [toNames(options.series ?? labels), toNames(options.shocks ?? labels)];
  checkChosen(names, shocks);
  const { count, slopes, shocks: covariances } = fit.responseDraws;
  checkCells(
    count * names.length * shocks.length * (horizon + 1),
    "With so many series and shocks, the responses of all draws",
  );
  const byDraw = (values: Float64Array): Dense => ({ rows: count, cols: values.length / count, values });
  const positions = names.map((name) => (labels.includes(name) ? FACTOR : indexOfSeries(fit.data, name)));
  const loadings = loadingDraws(fit, names, positions);
  const choice = {
    horizon,
    shocks: Int32Array.from(shocks, (name) => shockPosition(labels, name)),
    units: Float64Array.from(positions, (i) => (i === FACTOR ? 1 : fit.scales[i])),
    cumulations: Int32Array.from(positions, (i) =>
      cumulationsOf(i === FACTOR ? fit.factors.series[0] : fit.data.series[i], options),
    ),
  };
  const draws = engine.run((kernels) =>
    kernels.drawnResponses(
      loadings,
      byDraw(slopes),
      byDraw(covariances),
      labels.length,
      IDENTIFICATIONS[identification],
      choice,
    ),
  );
  if (!draws?.values.every(Number.isFinite))
    throw new NumericalError(
      "not-stationary",
      "Some draws are explosive or have a unit root, so their responses are not finite.",
    );
  const estimates = engine.run((kernels) => kernels.columnMeans(draws));
  const { lower, upper } = bootstrapBounds(estimates, draws, { interval, level });
  return {
    kind: "impulse-response",
    responses: toPaths(shocks, names, { estimates, lower, upper }),
    identification,
    cumulative: choice.cumulations.some(Boolean),
    horizon,
    interval,
    level,
    posterior: true,
    draws: count,
    failedDraws: 0,
    seed: fit.seed,
    warnings: [...fit.warnings],
  };
}
