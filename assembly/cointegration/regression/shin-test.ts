// Tests whose null is cointegration. Shin's (1994) is the statistic of Kwiatkowski et al. (1992) for the n residuals
// e_t of dynamic least squares, whose long-run variance omega^2 is estimated with Bartlett's kernel:
//
//   sum_t (e_1 + ... + e_t)^2 / (n^2 omega^2)
//
// The residuals of IM-OLS are partial sums already, so its form is eta / Omega_u.v, with the self-normalizer and the
// long-run variance of Reichold and Jentsch (2022), equations (3.14) and (3.12).
//
// In a short sample the regression's many coefficients make both reject too often. Their bootstrap therefore keeps the
// regressors as they are and draws y_t from N(0, 1), which is exact for independent normal errors.
import { asMatrix, asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { cumulateRows } from "../../linalg/elementwise";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { trendTerms } from "../../statistics/lags";
import { stationarityOf, toStationarityStatistic, UnitRootStatistic } from "../../timeseries/unit-root/unit-root";
import { Accuracy } from "../accuracy";
import { IntegratedFit } from "./integrated-fit";
import { RegressionMethod } from "./kinds";
import { leadsAndLags } from "./leads-and-lags";
import { LongRunMoments, LongRunProblem } from "./long-run-moments";

export class ShinProblem {
  model!: LongRunProblem;
  method: RegressionMethod;
  /** D-OLS has this many leads and as many lags. */
  leads: i32;
}

class ShinDraws extends Replication {
  /** The span of the regressors of D-OLS, which all draws share. */
  private readonly dynamicBasis: Basis;
  private readonly summedTerms: Matrix;

  constructor(private readonly test: ShinProblem) {
    super(1);
    const x = asMatrix(test.model.x);
    const leads = test.leads;
    const terms = test.model.terms;
    this.dynamicBasis = Basis.spanning(leadsAndLags(x, terms, leads, leads, leads + 1, x.cols - 2 * leads - 1));
    this.summedTerms = cumulateRows(trendTerms(terms, x.cols));
  }

  statisticOf(y: Vector): UnitRootStatistic {
    const model = this.test.model;
    if (this.test.method === RegressionMethod.Integrated) {
      const x = asMatrix(model.x);
      const integrated = IntegratedFit.of(y, x, this.summedTerms, model.subtractFirst, Accuracy.Full);
      const moments = new LongRunMoments(model, y, x);
      const eta = integrated === null ? NaN : integrated.selfNormalizer();
      return toStationarityStatistic(eta, moments.conditionalVariance, moments.bandwidth, moments.residuals);
    }
    const residuals = y.part(this.test.leads + 1, this.dynamicBasis.rows.cols).clone();
    this.dynamicBasis.removeFrom(residuals);
    return stationarityOf(residuals, model.bandwidth);
  }

  draw(stream: Stream, statistics: Vector): bool {
    statistics.set(0, this.statisticOf(normals(stream, this.summedTerms.cols)).statistic);
    return isFinite(statistics.get(0));
  }
}

/** The statistic of IM-OLS is NaN if its regressors are collinear. */
export function shinStatistic(test: ShinProblem): UnitRootStatistic {
  return new ShinDraws(test).statisticOf(asVector(test.model.y));
}

export function shinDraws(test: ShinProblem, span: Span): Block {
  return replicate(new ShinDraws(test), span);
}
