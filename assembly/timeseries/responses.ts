// Impulse responses and variance decompositions of a VAR, and their draws.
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
import { Identification } from "./kinds";

export class ResponseChoice {
  identification: Identification;
  horizon: i32;
  cumulative: bool;
}

/** The effects on impact, with a column for each shock. Null if the long-run matrix is singular. */
export function impactOf(dynamics: Dynamics, identification: Identification): Matrix | null {
  const covariance = dynamics.covariance;
  const k = covariance.rows;
  if (identification === Identification.Unit) return Matrix.identity(k);
  if (identification === Identification.Generalized) {
    const inverses = covariance.diagonal();
    for (let j = 0; j < k; j++) inverses.set(j, 1 / sqrt(inverses.get(j)));
    return weighColumns(covariance, inverses);
  }
  // Blanchard and Quah (1989): the sum of all responses, A(1)^-1 impact, is lower triangular.
  const atOne = Matrix.identity(k);
  for (let lag = 0; identification === Identification.LongRun && lag < dynamics.lags; lag++)
    addMatrix(atOne, -1, dynamics.slopes.block(0, lag * k, k, k));
  const root = new Cholesky(sandwich(new LU(atOne).solve(Matrix.identity(k)), covariance));
  if (!root.ok) return null;
  return product(atOne, root.lower);
}

export function responseWidth(series: i32, choice: ResponseChoice): i32 {
  return 2 * series * series * (choice.horizon + 1);
}

/** Writes the responses by shock, series and horizon, and then in the same order the shocks' shares of the forecast errors' variance. */
export function describeResponses(dynamics: Dynamics, choice: ResponseChoice, target: Vector): bool {
  const impact = impactOf(dynamics, choice.identification);
  if (impact === null) return false;
  const k = impact.rows;
  const length = choice.horizon + 1;
  const blocks = dynamics.responses(impact, choice.horizon);
  const half = target.length >> 1;
  for (let i = 0; i < k; i++) {
    const levels = Vector.zeros(k);
    const squares = Vector.zeros(k);
    for (let h = 0; h < length; h++) {
      for (let shock = 0; shock < k; shock++) {
        const response = blocks.get((choice.horizon - h) * k + i, shock) + (choice.cumulative ? levels.get(shock) : 0);
        levels.set(shock, response);
        squares.add(shock, response * response);
        target.set((shock * k + i) * length + h, response);
      }
      const total = sum(squares);
      for (let shock = 0; shock < k; shock++)
        target.set(half + (shock * k + i) * length + h, squares.get(shock) / total);
    }
  }
  return isFinite(sum(target));
}

export abstract class ResponseDraws extends Replication {
  constructor(
    private readonly process: RecursiveProcess,
    private readonly choice: ResponseChoice,
    series: i32,
  ) {
    super(responseWidth(series, choice));
  }

  abstract refit(y: Matrix): Dynamics | null;

  draw(stream: Stream, statistics: Vector): bool {
    const dynamics = this.refit(this.process.draw(stream));
    return dynamics !== null && describeResponses(dynamics, this.choice, statistics);
  }
}
