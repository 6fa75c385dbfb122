// The kernels behind `ivTest` and `ivConfidenceSet`, for rows that are independent or clustered.
import { IvStatistic } from "../../../assembly/regression/iv/kinds.ts";
import { DataError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { count } from "../../core/wording.ts";
import { type Dense, emptyDense } from "../../engine/dense.ts";
import type { Block, Job, Span } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { drawAll } from "../../resampling/draws.ts";
import { type Covariance, isWorthTabulating } from "../covariance.ts";
import { effectsOfSets, isNested } from "../fixed-effects.ts";
import type { IvModel } from "./iv-model.ts";

export type IvProblem = Parameters<Kernels["observeIv"]>[0];

export interface IvKernels {
  /** The estimate, and the sample's statistic under each of the problem's nulls. */
  readonly observe: (problem: IvProblem) => ReturnType<Kernels["observeIv"]>;
  /** The statistic in each draw. `more` says that further draws follow. */
  readonly draw: (problem: IvProblem, span: Span, options?: { more?: boolean }) => Job<Block>;
}

export const INDEPENDENT_KERNELS: IvKernels = {
  observe: (problem) => engine.run((kernels) => kernels.observeIv(problem)),
  draw: (problem, span, options) => drawAll("ivDraws", problem, span, options),
};

/** Throws if the clusters are too few for the statistic, or their scores too many for memory. */
export function clusteredKernels(model: IvModel, errors: Covariance<"cluster">, statistic: IvStatistic): IvKernels {
  const [clusters] = errors.clusterings;
  const excluded = model.instruments.length;
  if (statistic === IvStatistic.AndersonRubin && excluded >= clusters.count)
    throw new DataError(
      "too-few-rows",
      `The Anderson-Rubin test needs more clusters than excluded instruments, but there are ${count(clusters.count, "cluster")} and ${count(excluded, "instrument")}. Use fewer instruments, or the statistic "robust-t".`,
    );
  const allClusters = errors.clusterings.reduce((total, clustering) => total + clustering.count, 0);
  checkCells((model.exogenous.length + excluded) * excluded * allClusters, "The instruments' products in each cluster");
  const nested = model.effects.sets.every((set) => isNested(set, clusters));
  const plain = { errors: errors.kernel, crossingEffects: effectsOfSets([], new Float64Array(0)), table: emptyDense() };
  const untabulated = nested ? plain : { ...plain, crossingEffects: model.effects.kernel };
  // A draw has at most 2 (1 + g) series, each with a total for every instrument and cluster.
  const cells = clusters.count * 2 * (1 + model.endogenous.length) * excluded * allClusters;
  const tabulates =
    (!nested || errors.clusterings.length > 1) &&
    isWorthTabulating(cells, clusters.count * allClusters, model.sample.size);
  let table: Dense | undefined;
  return {
    observe: (test) => engine.run((kernels) => kernels.observeClusteredIv({ test, ...plain })),
    draw: (test, span, options) => {
      if (tabulates && span.count > 0)
        table ??= engine.run((kernels) => kernels.tabulateClusteredIv({ test, ...untabulated }, clusters.count));
      return drawAll("clusteredIvDraws", table ? { test, ...plain, table } : { test, ...untabulated }, span, options);
    },
  };
}
