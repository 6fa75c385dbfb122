// Tests whose null is cointegration. Shin's (1994) is the statistic of Kwiatkowski et al. (1992) for the n residuals
// e_t of dynamic least squares, whose long-run variance omega^2 is estimated with Bartlett's kernel:
//
//   sum_t (e_1 + ... + e_t)^2 / (n^2 omega^2)
//
// The residuals of IM-OLS are partial sums already, so its form is eta / Omega_u.v, with the self-normalizer and the
// long-run variance of Reichold and Jentsch (2022), equations (3.14) and (3.12).
import { asMatrix, asVector } from "../../core/boundary";
import { Basis } from "../../linalg/basis";
import { stationarityOf, UnitRootStatistic } from "../../timeseries/unit-root/unit-root";
import { IntegratedFit } from "./integrated-fit";
import { RegressionMethod } from "./kinds";
import { leadsAndLags } from "./leads-and-lags";
import { LongRunMoments, LongRunProblem } from "./long-run-moments";

/** D-OLS has `leads` leads and as many lags. The statistic of IM-OLS is NaN if its regressors are collinear. */
export function shinStatistic(problem: LongRunProblem, method: RegressionMethod, leads: i32): UnitRootStatistic {
  const y = asVector(problem.y);
  const x = asMatrix(problem.x);
  if (method === RegressionMethod.Integrated) {
    const integrated = IntegratedFit.ofSample(problem);
    const moments = new LongRunMoments(problem, y, x);
    return {
      statistic: integrated === null ? NaN : integrated.selfNormalizer() / moments.conditionalVariance,
      bandwidth: moments.bandwidth,
    };
  }
  const residuals = y.part(leads + 1, y.length - 2 * leads - 1).clone();
  Basis.spanning(leadsAndLags(x, problem.terms, leads, leads, leads + 1, residuals.length)).removeFrom(residuals);
  return stationarityOf(residuals, problem.bandwidth);
}
