// Structural impulse responses and forecast error variance decompositions of the VAR in dynamics.ts (Lutkepohl 2005).
// The impact matrix B has a column for each shock, and the responses are Theta_0 = B and
// Theta_h = A_1 Theta_{h-1} + ... + A_p Theta_{h-p}. Element (i, j) is the response of series i to shock j.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Cholesky } from "../linalg/cholesky";
import { addMatrix, weighColumns } from "../linalg/elementwise";
import { LU } from "../linalg/lu";
import { product, sandwich } from "../linalg/products";
import { sum } from "../linalg/vectors";
import { Stream } from "../random/stream";
import { Replication } from "../resampling/replicate";
import { Dynamics, RecursiveProcess } from "./dynamics";
import { Identification, ResponsePart } from "./kinds";

export class ResponseChoice {
  identification: Identification;
  horizon: i32;
  /** For each series, how many times its responses are summed over the horizons. Its variance shares are those of the sums. */
  cumulations!: Int32Array;
  /** The impact of each shock on its own series. Zero leaves the shocks as they are identified. It has no effect on the shares. */
  size: f64;
}

/** B = Sigma diag(Sigma)^-1/2: column j is E u(t), given that u_j(t) is one standard deviation (Pesaran and Shin 1998). */
function generalizedImpact(covariance: Matrix): Matrix {
  const inverseDeviations = covariance.diagonal();
  for (let j = 0; j < covariance.rows; j++) inverseDeviations.set(j, 1 / sqrt(inverseDeviations.get(j)));
  return weighColumns(covariance, inverseDeviations);
}

/** A(1) = I - A_1 - ... - A_p    (k x k). The sum of the responses over all horizons is A(1)^-1 B. */
function lagPolynomialAtOne(dynamics: Dynamics): Matrix {
  const k = dynamics.slopes.rows;
  const atOne = Matrix.identity(k);
  for (let lag = 0; lag < dynamics.lags; lag++) addMatrix(atOne, -1, dynamics.slopes.block(0, lag * k, k, k));
  return atOne;
}

/** The B with B B' = Sigma for which M^-1 B is lower triangular. Returns null if M or Sigma is singular. */
function triangularImpact(m: Matrix, covariance: Matrix): Matrix | null {
  const inverse = new LU(m).solve(Matrix.identity(m.rows));
  // L L' = M^-1 Sigma M^-1'    (k x k)
  const root = new Cholesky(sandwich(inverse, covariance));
  if (!root.ok) return null;
  // B = M L
  return product(m, root.lower);
}

/** Returns the impact matrix B (k x k), or null if the covariance or the long-run matrix is singular. */
export function impactOf(dynamics: Dynamics, identification: Identification): Matrix | null {
  const covariance = dynamics.covariance;
  if (identification === Identification.Unit) return Matrix.identity(covariance.rows);
  if (identification === Identification.Generalized) return generalizedImpact(covariance);
  // Blanchard and Quah (1989) make the total effect A(1)^-1 B triangular, and Sims (1980) the impact itself.
  if (identification === Identification.LongRun) return triangularImpact(lagPolynomialAtOne(dynamics), covariance);
  return triangularImpact(Matrix.identity(covariance.rows), covariance);
}

/** The length of the vector that `describeResponses` fills. */
export function responseWidth(series: i32, choice: ResponseChoice): i32 {
  return ResponsePart.Count * series * series * (choice.horizon + 1);
}

/**
 * Writes the responses and the variance shares to `target`, in the parts of `ResponsePart`. Returns false if there is
 * no impact matrix, or a value is not finite. The share of shock j in the error of forecasting series i, h + 1 periods ahead, is
 *
 *   sum over s <= h of Theta_s(i, j)^2, divided by the total of that over all j.
 *
 * For orthogonal shocks the total is the error's variance. Generalized shocks are correlated, and Pesaran and Shin
 * divide by the variance; dividing by the total makes their shares add to one, as in Diebold and Yilmaz (2012).
 */
export function describeResponses(dynamics: Dynamics, choice: ResponseChoice, target: Vector): bool {
  const impact = impactOf(dynamics, choice.identification);
  if (impact === null) return false;
  const k = impact.rows;
  const horizons = choice.horizon + 1;
  const blocks = dynamics.responses(impact, choice.horizon);
  const partLength = k * k * horizons;
  const responses = target.part(ResponsePart.Responses * partLength, partLength);
  const shares = target.part(ResponsePart.VarianceShares * partLength, partLength);
  for (let i = 0; i < k; i++) {
    const sums = Matrix.zeros(choice.cumulations[i], k);
    const sumsOfSquares = Vector.zeros(k);
    for (let h = 0; h < horizons; h++) {
      const row = (choice.horizon - h) * k + i;
      for (let shock = 0; shock < k; shock++) {
        let response = blocks.get(row, shock);
        for (let times = 0; times < sums.rows; times++) {
          response += sums.get(times, shock);
          sums.set(times, shock, response);
        }
        sumsOfSquares.add(shock, response * response);
        if (choice.size !== 0) response = choice.size * (response / impact.get(shock, shock));
        responses.set((shock * k + i) * horizons + h, response);
      }
      const total = sum(sumsOfSquares);
      for (let shock = 0; shock < k; shock++)
        shares.set((shock * k + i) * horizons + h, sumsOfSquares.get(shock) / total);
    }
  }
  return isFinite(sum(target));
}

/** Each draw rebuilds the series, estimates the model again and identifies its shocks again. */
export abstract class ResponseDraws extends Replication {
  constructor(
    private readonly process: RecursiveProcess,
    private readonly choice: ResponseChoice,
    series: i32,
  ) {
    super(responseWidth(series, choice));
  }

  /** Estimates the model on a bootstrap sample (k x T). Returns null if that sample is collinear. */
  abstract refit(y: Matrix): Dynamics | null;

  draw(stream: Stream, statistics: Vector): bool {
    const dynamics = this.refit(this.process.draw(stream));
    return dynamics !== null && describeResponses(dynamics, this.choice, statistics);
  }
}
