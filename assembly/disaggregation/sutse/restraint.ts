// Sums show how series move together from one long period to the next, and say next to nothing about their movement
// within one. The likelihood can then buy a better fit to a few totals with a wild path between them: a cycle or an
// autoregression whose swings cancel in the sums, or a large loading on an indicator's irregular. Moauro and Savio
// (2001) do not guard against this. We fit a restrained model beside theirs, which borrows what the sums cannot show:
// - The covariances are homogeneous, so a series has the same regression on its indicators in every component.
// - An indicator may be noisy, so in a stationary component that regression is multiplied by a share 0 <= kappa <= 1.
//   A weak prior keeps kappa at one unless the sums say otherwise.
// - All series share one cycle, of at least two long periods, and one autoregressive coefficient, which is not negative.
//
// For each series that is seen in sums, let F and R be the paths of the free and the restrained model, N that of the
// restrained one without the indicators, and |.| the root mean square. Were the restrained model true, the mean squared
// error of any path P would be that of R plus |P - R|^2. The free model stands if its dynamics are not aliased, and
// - F is close: |F - R| is small beside both R's standard error and |N - R|, and F claims no far greater precision; or
// - F is cautious: it lies between N and R, as |F - N|^2 + |F - R|^2 < |N - R|^2, and BIC on the sums prefers it.
import { asMatrix } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { difference, norm } from "../../linalg/vectors";
import { observedValues } from "../../statistics/scaling";
import { ABSENT, Component, CovarianceForm } from "./kinds";
import { SmoothedPaths, SutseFit } from "./smoothed-fit";
import { largestRank, SHORTEST_CYCLE, SutseProblem } from "./sutse-model";

/** A path at this many standard errors from the best one has a root mean squared error that is 12% larger. */
const CLOSE: f64 = 0.5;
/** The standard errors of a close path are at least this share of the restrained ones. */
const LEAST_ERROR_SHARE: f64 = 0.7;
/** The restrained model lies within the free one. If it is higher by this much, the free search has missed the peak. */
const HIGHER_PEAK: f64 = 1e-3;

/** Whether some series has a cycle or an autoregression that its sums cannot tell from a slower one. */
function isAliased(fit: SutseFit): bool {
  const ratios = fit.problem.ratios;
  for (let i = 0; i < ratios.length; i++) {
    const isTooShort = fit.system.frequencies.get(i) * SHORTEST_CYCLE * ratios[i] > 2 * Math.PI;
    if (ratios[i] > 1 && (isTooShort || fit.system.autoregressions.get(i) < 0)) return true;
  }
  return false;
}

/** Returns the restrained model, or null if the free fit needs no comparison with one. */
export function restrainedProblem(free: SutseFit): SutseProblem | null {
  const problem = free.problem;
  const n = problem.y.cols;
  if (problem.ratios[n - 1] === 1) return null;
  // Homogeneous covariances that all lack full rank would rule the data out.
  const tiesCovariances = n > 1 && problem.covarianceForm === CovarianceForm.Full && largestRank(problem) === n;
  const hasDynamics = problem.ranks[Component.Cycle] !== ABSENT || problem.ranks[Component.Autoregression] !== ABSENT;
  const tiesDynamics = n > 1 && problem.covarianceForm !== CovarianceForm.Diagonal && hasDynamics;
  if (!tiesCovariances && !tiesDynamics && !isAliased(free)) return null;
  return {
    y: problem.y,
    carries: problem.carries,
    cycle: problem.cycle,
    ratios: problem.ratios,
    centers: problem.centers,
    scales: problem.scales,
    ranks: problem.ranks,
    covarianceForm: tiesCovariances ? CovarianceForm.Homogeneous : problem.covarianceForm,
    restrainsDynamics: true,
    discountsNoise: tiesCovariances && problem.ratios[0] < problem.ratios[n - 1],
    seasons: problem.seasons,
    sharedSeasonals: problem.sharedSeasonals,
    seasonalLoadings: problem.seasonalLoadings,
  };
}

/** Whether the K sums gain more than (log K) / 2 for each further parameter of the free model. */
function sumsPrefer(free: SutseFit, restrained: SutseFit): bool {
  const problem = free.problem;
  let sums = 0;
  for (let i = 0; i < problem.y.cols; i++)
    if (problem.ratios[i] > 1) sums += observedValues(asMatrix(problem.y), i).length;
  const further = free.estimate.parameters.length - restrained.estimate.parameters.length;
  return free.likelihoodOfSums() - restrained.likelihoodOfSums() > 0.5 * <f64>further * Math.log(sums);
}

/** Row i of the paths, from that series' first sum to its last. The far larger errors of extrapolation are left out. */
function withinSums(paths: Matrix, problem: SutseProblem, i: i32): Vector {
  const y = asMatrix(problem.y);
  let first = 0;
  let last = y.rows - 1;
  while (isNaN(y.get(first, i))) first++;
  while (isNaN(y.get(last, i))) last--;
  return paths.row(i).part(first, last - first + 1);
}

/** Whether the free model stands, by the rule at the head of this file. */
export function freeModelStands(free: SutseFit, restrained: SutseFit): bool {
  if (!isFinite(restrained.logLikelihood)) return true;
  if (isAliased(free) || restrained.logLikelihood > free.logLikelihood + HIGHER_PEAK) return false;
  const problem = restrained.problem;
  const unlinked = new SmoothedPaths(problem, restrained.unlinkedSystem());
  const isPreferred = sumsPrefer(free, restrained);
  for (let i = 0; i < problem.y.cols; i++) {
    if (problem.ratios[i] === 1) continue;
    const f = withinSums(free.paths.estimates, problem, i);
    const r = withinSums(restrained.paths.estimates, problem, i);
    const n = withinSums(unlinked.estimates, problem, i);
    const departure = norm(difference(f, r));
    const indicatorsPart = norm(difference(n, r));
    const error = norm(withinSums(restrained.paths.standardErrors, problem, i));
    const claimedError = norm(withinSums(free.paths.standardErrors, problem, i));
    const isClose = departure <= CLOSE * min(error, indicatorsPart) && claimedError >= LEAST_ERROR_SHARE * error;
    const isCautious = Math.hypot(departure, norm(difference(f, n))) < indicatorsPart;
    if (!isClose && !(isCautious && isPreferred)) return false;
  }
  return true;
}
