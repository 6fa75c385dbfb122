// The generalized principal components of Forni, Hallin, Lippi and Reichlin (2005). G_k and C_k are the autocovariances of the
// series and of their common components, as in spectrum.ts.
//
// The r static factors are the combinations Z x with the most common variance for their idiosyncratic variance: the rows of Z (r x n)
// are the leading generalized eigenvectors of C_0 and D, the diagonal of G_0 - C_0. Projecting on them gives
//   chi(t + h) = C_h Z' (Z G_0 Z')^-1 Z x(t),
// which is the common component for h = 0, and the forecast for t = T. The idiosyncratic components are not forecast.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Cholesky } from "../../linalg/cholesky";
import { scaleBothSides, weighColumns } from "../../linalg/elementwise";
import { addCrossProduct, outerProduct, product, sandwich } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { partialEigen } from "../../linalg/symmetric-eigen";
import { solveLower } from "../../linalg/triangular";
import { dot } from "../../linalg/vectors";
import { GeneralizedEstimates, GeneralizedProblem, idiosyncraticVariances } from "./generalized-problem";
import { CommonSpectra, Spectra } from "./spectrum";

/** Returns false if the factors are collinear. */
export function estimateGeneralizedComponents(
  estimates: GeneralizedEstimates,
  problem: GeneralizedProblem,
  spectra: Spectra,
  common: CommonSpectra,
  commonCovariance: Matrix,
): bool {
  const x = spectra.x;
  // Z = P D^(-1/2), where the rows of P are the leading eigenvectors of D^(-1/2) C_0 D^(-1/2).
  const inverseRoots = idiosyncraticVariances(spectra, commonCovariance);
  for (let i = 0; i < x.rows; i++) inverseRoots.set(i, 1 / sqrt(inverseRoots.get(i)));
  const axes = partialEigen(scaleBothSides(commonCovariance, inverseRoots), problem.staticFactors).vectors;
  const unscaled = weighColumns(axes, inverseRoots);
  // Z <- L^-1 Z with L L' = Z G_0 Z', which makes the factors orthonormal and takes the inverse out of the projection.
  const root = new Cholesky(sandwich(unscaled, spectra.covariance));
  if (!root.ok) return false;
  const z = solveLower(root.lower, unscaled);
  const factors = estimates.factors.copyFrom(combineRows(z, x));
  // chi = C_0 Z' Z x    (n x T)
  addCrossProduct(estimates.common.block(0, 0, x.rows, x.cols), 1, product(z, commonCovariance), factors);

  const latest = factors.column(x.cols - 1);
  const start = mark();
  for (let h = 1; h <= problem.horizon; h++) {
    // The slopes are C_h Z' (n x r). Past the bandwidth the lag window gives no autocovariance, so the forecast is the mean.
    const slopes = h < spectra.frequencies ? outerProduct(common.autocovariance(h), z) : Matrix.zeros(x.rows, z.rows);
    for (let i = 0; i < x.rows; i++) {
      estimates.common.set(i, x.cols + h - 1, dot(slopes.row(i), latest));
      // The error's variance is that of the series less that of its forecast.
      const variance = spectra.covariance.get(i, i) - dot(slopes.row(i), slopes.row(i));
      estimates.forecastVariances.set(i, h - 1, max(variance, 0));
    }
    release(start);
  }
  return true;
}
