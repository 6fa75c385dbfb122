import { Identification } from "../../../assembly/timeseries/kinds.ts";
import { NumericalError } from "../../core/errors.ts";
import { type ControlOptions, controlRules } from "../../core/iteration.ts";
import { checkCells } from "../../core/limits.ts";
import { checkOptions, oneOf, probability, type Rules } from "../../core/options.ts";
import { indexOfSeries, namesOf } from "../../data/panel.ts";
import { toNames } from "../../data/sample.ts";
import type { Dense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { bootstrapBounds } from "../../resampling/intervals.ts";
import { DEFAULT_HORIZON, type ImpulseResponse, toPaths } from "../../timeseries/responses.ts";
import { shockPosition } from "../favar/favar.ts";
import { checkChosen, cumulationsOf, type PanelResponseOptions, panelResponseRules } from "../series-responses.ts";
import type { IdentifiedFactorModel } from "./identified-factor-model.ts";

/** Options of {@link impulseResponse} for an identified factor model. `series` may name factors too; by default it is those alone. */
export interface PosteriorResponseOptions extends PanelResponseOptions, ControlOptions {
  /** Where the shocks are correlated, a triangle on impact or in the long run parts them. Default: `"cholesky"`. */
  readonly identification?: "cholesky" | "long-run";
  /** Posterior quantiles, or the mean give or take standard deviations. Default: `"percentile"`. */
  readonly interval?: "percentile" | "normal";
  /** Default: the fit's. */
  readonly level?: number;
}

const rules: Rules<PosteriorResponseOptions> = {
  ...panelResponseRules,
  ...controlRules,
  identification: oneOf("cholesky", "long-run"),
  interval: oneOf("percentile", "normal"),
  level: probability,
};

export function identifiedResponses(fit: IdentifiedFactorModel, options: PosteriorResponseOptions): ImpulseResponse {
  checkOptions("impulseResponse", options, rules);
  const {
    horizon = DEFAULT_HORIZON,
    identification = "cholesky",
    interval = "percentile",
    level = fit.level,
  } = options;
  const labels = namesOf(fit.factors);
  const [names, shocks] = [toNames(options.series ?? labels), toNames(options.shocks ?? labels)];
  checkChosen(names, shocks);
  const { count, loadings, slopes, shocks: covariances } = fit.responseDraws;
  checkCells(
    count * names.length * shocks.length * (horizon + 1),
    "With so many series and shocks, the responses of all draws",
  );
  const rows = (values: Float64Array): Dense => ({ rows: count, cols: values.length / count, values });
  const size = labels.length * (fit.loadingLags + 1);
  const series = names.map((name) => (labels.includes(name) ? -1 : indexOfSeries(fit.data, name)));
  const chosen = Float64Array.from({ length: count * names.length * size }, (_, at) => {
    const [c, row, draw] = [at % size, Math.floor(at / size) % names.length, Math.floor(at / size / names.length)];
    return series[row] < 0
      ? Number(labels[c] === names[row])
      : loadings[(draw * fit.loadings[0].length + c) * fit.names.length + series[row]];
  });
  const choice = {
    horizon,
    shocks: Int32Array.from(shocks, (name) => shockPosition(labels, name)),
    units: Float64Array.from(series, (i) => fit.scales[i] ?? 1),
    cumulations: Int32Array.from(series, (i) => cumulationsOf(fit.data.series[i] ?? fit.factors.series[0], options)),
  };
  const kind = identification === "cholesky" ? Identification.Cholesky : Identification.LongRun;
  const draws = engine.run((kernels) =>
    kernels.drawnResponses(rows(chosen), rows(slopes), rows(covariances), labels.length, kind, choice),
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
    warnings: [],
  };
}
