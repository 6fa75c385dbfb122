// The test statistics of Zirogiannis and Tripodis (2013): for the normality of the innovations (section 4.5), and for a
// shift of the index under the bootstrap (section 4.7). The bindings turn them into p-values.
import { toArray } from "../../core/boundary";
import { Vector } from "../../core/vector";
import { demean, dot, multiply, sum } from "../../linalg/vectors";

/** The shape of the distribution of the standardized innovations, pooled over indicators, units and periods. */
export class InnovationShape {
  /** m, the number of innovations. */
  count: f64;
  /** m_3 / m_2^(3 / 2), where m_k is the k-th central moment. */
  skewness: f64;
  /** m_4 / m_2^2. */
  kurtosis: f64;
}

/** Centers the innovations. */
export function shapeOf(innovations: Vector): InnovationShape {
  demean(innovations);
  const squares = multiply(innovations, innovations);
  const count = <f64>innovations.length;
  const variance = sum(squares) / count;
  return {
    count,
    skewness: dot(squares, innovations) / (count * variance * sqrt(variance)),
    kurtosis: dot(squares, squares) / (count * variance * variance),
  };
}

export class NormalityStatistics {
  /** Each of these two is standard normal if the innovations are normal. */
  skewness: f64;
  kurtosis: f64;
  /** The sum of their squares, which is then chi-squared with two degrees of freedom. */
  omnibus: f64;
}

/** In a large normal sample the skewness is N(0, 6 / m), and the kurtosis N(3, 24 / m) (Bowman and Shenton 1975). */
export function normalityStatistics(shape: InnovationShape): NormalityStatistics {
  const skewness = shape.skewness * sqrt(shape.count / 6);
  const kurtosis = (shape.kurtosis - 3) * sqrt(shape.count / 24);
  return { skewness, kurtosis, omnibus: skewness * skewness + kurtosis * kurtosis };
}

/**
 * Returns the t statistics of Table 10: for each unit and period, the mean of the draws' differences from the index,
 * over their standard deviation. The paper does not define them. If the draws do not move the index at all, the
 * statistic is zero.
 */
export function indexShiftStatistics(meanShifts: Float64Array, deviations: Float64Array): Float64Array {
  const statistics = Vector.uninitialized(meanShifts.length);
  for (let j = 0; j < statistics.length; j++)
    statistics.set(j, meanShifts[j] === 0 ? 0 : meanShifts[j] / deviations[j]);
  return toArray(statistics);
}
