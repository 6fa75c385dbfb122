// Small-sample factors by which the trace statistic is divided.

import { columnRange, toRows } from "../../engine/dense.ts";
import type { Job, Span } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import type { Limit } from "../../limits/limit.ts";
import { drawAll } from "../../resampling/draws.ts";
import { resamplingOf } from "../../timeseries/system-responses.ts";
import type { Deterministic } from "../../timeseries/terms.ts";
import type { RankModel } from "../rank-model.ts";

/** Reinsel and Ahn (1992), for a run of `periods`. */
export function reinselAhnFactor({ size, system }: RankModel, periods: number): number {
  return periods / (periods - size * system.lags);
}

type Polynomial = readonly number[];

/** Johansen's (2002) fits: `a` in n / T, with `perPeriod` over T; and `h` and `g` in 1 / n, for n common trends. */
const BARTLETT: Partial<Record<Deterministic, { a: Polynomial; perPeriod: number; h: Polynomial; g: Polynomial }>> = {
  none: { a: [1, 0.561, -0.016, 2.69], perPeriod: -0.569, h: [0], g: [-0.506, 0.02, 0.07, -0.144] },
  "restricted-constant": {
    a: [1, 0.494, 0.826, 0.829],
    perPeriod: -0.2,
    h: [0, 0, 0.197, 0.036],
    g: [-0.496, 0.166, 0.079, -0.076],
  },
};

const evaluate = (polynomial: Polynomial, x: number): number =>
  polynomial.reduceRight((total, coefficient) => total * x + coefficient, 0);

export function hasBartlettFormula({ system }: RankModel): boolean {
  return system.deterministic in BARTLETT;
}

/**
 * For each rank, the statistic's mean in the fitted model over that in the limit; NaN where the model is not I(1).
 * Where there is no formula the mean is simulated, with normal errors.
 */
export function* bartlettFactors(model: RankModel, limits: readonly Limit[], span: Span): Job<number[]> {
  const { observations: periods, deterministic } = model.system;
  const constants = BARTLETT[deterministic];
  if (constants) {
    return toRows(engine.run((kernels) => kernels.bartlettTermsByRank(model.kernel))).map(([c1, c2, c3], rank) => {
      const n = model.size - rank;
      const b = c1 * (1 + evaluate(constants.h, 1 / n)) + ((n * c2 + 2 * c3) * evaluate(constants.g, 1 / n)) / (n * n);
      const factor = (evaluate(constants.a, n / periods) + constants.perPeriod / periods) * (1 + b / periods);
      return factor > 0 ? factor : Number.NaN;
    });
  }
  const factors: number[] = [];
  for (const [rank, { mean }] of limits.entries()) {
    const problem = {
      data: model.kernel,
      rank,
      resampling: resamplingOf("iid", "normal"),
      fromZero: false,
      unrestricted: false,
      gaussian: true,
    };
    if (engine.run((kernels) => kernels.rankDrawRoot(problem)) >= 1) factors.push(Number.NaN);
    else {
      const { values } = yield* drawAll("rankDraws", problem, span, { more: true });
      factors.push(engine.run((kernels) => kernels.columnMeans(columnRange(values, 0, 1)))[0] / mean);
    }
  }
  return factors;
}

export function bartlettWarnings(model: RankModel, factors: readonly number[]): string[] {
  const ranks = [...factors.keys()].filter((rank) => Number.isNaN(factors[rank]));
  return [
    ...(hasBartlettFormula(model)
      ? []
      : ["The Bartlett factors of this deterministic case are simulated from the fitted models."]),
    ...(ranks.length > 0
      ? [
          `The model of rank ${ranks.join(", ")} has an explosive root, so it has no Bartlett factor and its statistic is not corrected.`,
        ]
      : []),
  ];
}
