// Maximizes the exact diffuse likelihood of a SUTSE model from the starts of starts.ts. Each usual start is climbed to
// its peak. A scattered one is climbed roughly, and is finished only if it has passed the highest peak so far.
import { Vector } from "../../core/vector";
import { SearchOptions } from "../../optimize/entries";
import { Estimate, Likelihood, LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { filterLikelihood } from "../../statespace/filter";
import { ABSENT, Component } from "./kinds";
import { Parameters } from "./parameters";
import { CYCLE_STARTS, Start } from "./starts";
import { SutseProblem, SutseSystem } from "./sutse-model";

/** A later search wins only by more than this, so that rounding does not choose between equal peaks. */
const TIE: f64 = 1e-6;
/** A rough climb stops at gains in the log-likelihood below this. */
const ROUGH_TOLERANCE: f64 = 1e-2;

class SutseLikelihood extends Likelihood {
  constructor(private readonly problem: SutseProblem) {
    super();
  }

  at(x: Vector): f64 {
    const system = new SutseSystem(this.problem, Parameters.at(x));
    return filterLikelihood(system.toStateSpace()).logLikelihood + system.logPrior;
  }
}

/** `starts` counts the usual starts too. There is one of those, or with a cycle one for each of its lengths. */
export function searchPeaks(problem: SutseProblem, starts: i32, options: SearchOptions): Estimate {
  const usualStarts = problem.ranks[Component.Cycle] === ABSENT ? 1 : CYCLE_STARTS.length;
  let best: Estimate | null = null;
  for (let s = 0; s < starts; s++) {
    const isUsual = s < usualStarts;
    // Building a system records the starting values and the bounds of its parameters.
    const parameters = Parameters.atStart(isUsual ? new Start(CYCLE_STARTS[s]) : Start.scattered(s - usualStarts));
    new SutseSystem(problem, parameters);
    const search = new LikelihoodSearch(new SutseLikelihood(problem), parameters.recordedBounds());
    const tolerance = isUsual ? options.tolerance : max(options.tolerance, ROUGH_TOLERANCE);
    const estimate = search.maximize(parameters.recordedStart(), tolerance, options.maxIterations);
    if (best !== null && !(estimate.logLikelihood > best.logLikelihood + (isUsual ? TIE : ROUGH_TOLERANCE))) continue;
    best = isUsual ? estimate : finished(search, estimate, options);
  }
  return <Estimate>best;
}

/** Climbs on from a rough estimate, with the iterations that it has left. */
function finished(search: LikelihoodSearch, rough: Estimate, options: SearchOptions): Estimate {
  if (rough.iterations >= options.maxIterations) return rough;
  const rest = search.maximize(rough.parameters, options.tolerance, options.maxIterations - rough.iterations);
  return new Estimate(rest.parameters, rest.logLikelihood, rough.iterations + rest.iterations, rest.stopReason);
}
