// The search for the highest peak of a panel index's likelihood. If the indicators share more than one movement, the
// likelihood has a peak for each that the index can follow, so each further start ties the index to one indicator.
import { IndexEstimator } from "../../../assembly/factor/panel-index/kinds.ts";
import { type ControlOptions, checkCanceled } from "../../core/iteration.ts";
import { engine } from "../../engine/kernels.ts";
import type { IndexFit } from "./index-inference.ts";

type Problem = IndexFit["problem"];
type IndexRecord = IndexFit["record"];

/** The loading of the indicator that a further start follows, in its standard deviations, and the index's persistence. */
const FOLLOWED = { loading: 0.95, persistence: 0.8 } as const;
/** Each further start takes at most this many iterations, after which only the highest goes on. */
const BRIEF_ITERATIONS = 10;
/** A further start must end this much higher than the paper's, or it has only reached the same peak again. */
const LEAST_RISE = 0.01;

/** The start at which indicator i alone loads on its unit's index. The links are those of the paper's start. */
function startFollowing({ form, parameters }: Problem, i: number): Float64Array {
  const { units, loadingSlots, noiseSlots, persistenceSlots, scales } = form;
  const indicators = noiseSlots.length / units;
  const hasCrossLoadings = loadingSlots.length > noiseSlots.length;
  const start = parameters.slice();
  for (const [row, noiseSlot] of noiseSlots.entries()) {
    const loadingSlot = loadingSlots[hasCrossLoadings ? row * units + Math.floor(row / indicators) : row];
    const loading = row % indicators === i ? FOLLOWED.loading : 0;
    start[loadingSlot] = loading * scales[loadingSlot];
    start[noiseSlot] = (1 - loading * loading) * scales[noiseSlot];
  }
  for (const slot of persistenceSlots) start[slot] = FOLLOWED.persistence;
  return start;
}

/**
 * Climbs from the problem's parameters, and from further starts that follow the first indicators. Returns the highest
 * end, or null if the likelihood is not defined on the way from any of them.
 */
export function climbHighest(problem: Problem, starts: number, control: ControlOptions): IndexRecord | null {
  const climb = (parameters: Float64Array, maxIterations = problem.maxIterations): IndexRecord | null =>
    engine.run((kernels) => kernels.fitPanelIndex({ ...problem, parameters, maxIterations }), {
      progress: () => checkCanceled(control),
    });
  // The two cycles choose the loadings by the likelihood of independent periods.
  const heightOf = (record: IndexRecord | null): number =>
    (problem.estimator === IndexEstimator.TwoCycle ? record?.staticLikelihoodPath.at(-1) : record?.logLikelihood) ??
    -Number.MAX_VALUE;
  const first = climb(problem.parameters);
  if (starts === 1) return first;
  const [promising] = Array.from({ length: starts - 1 }, (_, i) => startFollowing(problem, i))
    .map((start) => ({ start, height: heightOf(climb(start, Math.min(BRIEF_ITERATIONS, problem.maxIterations))) }))
    .sort((a, b) => b.height - a.height);
  const other = climb(promising.start);
  return heightOf(other) > heightOf(first) + LEAST_RISE ? other : first;
}
