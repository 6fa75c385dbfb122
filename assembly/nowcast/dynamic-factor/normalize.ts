// Identifies the factors of the model in structure.ts. The likelihood is the same for any invertible mixture M f of a
// block's factors, with the parameters
//   Lambda M^-1,    M A_j M^-1,    M Q M'.
import { Matrix } from "../../core/matrix";
import { Cholesky } from "../../linalg/cholesky";
import { transpose } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { gram, outerProduct, product, sandwich } from "../../linalg/products";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { solveLowerTransposed } from "../../linalg/triangular";
import { scale, sum } from "../../linalg/vectors";
import { stationaryCovariance } from "../../statistics/companion";
import { Parameters } from "./parameters";
import { Structure } from "./structure";

/**
 * Picks the mixture in which each block's factors are uncorrelated with unit variance, and the columns of their loadings
 * are orthogonal, longest first, with positive sums. The factors must be stationary.
 */
export function normalize(structure: Structure, parameters: Parameters): Parameters {
  const r = structure.factors;
  const covariance = changetype<Matrix>(
    stationaryCovariance(parameters.coefficients, parameters.shocks, structure.lags),
  );
  const mixing = Matrix.zeros(r, r);
  const unmixing = Matrix.zeros(r, r);
  for (let b = 0; b < structure.blocks.length; b++) {
    const block = structure.blocks[b];
    // With Var(f) = L L', the factors L^-1 f have unit variance and the loadings B = Lambda L.    (members x k)
    const root = new Cholesky(covariance.select(block.current, block.current)).lower;
    const loadings = product(parameters.loadings.select(block.members, block.current), root);
    // The rows of V are the eigenvectors of B'B, so that B V' has orthogonal columns.    (k x k)
    const axes = symmetricEigen(gram(loadings)).vectors;
    for (let j = 0; j < block.size; j++) if (sum(apply(loadings, axes.row(j))) < 0) scale(axes.row(j), -1);
    // M = V L^-1, and M^-1 = L V'.    (k x k)
    const mixture = transpose(solveLowerTransposed(root, transpose(axes)));
    mixing.place(block.current, block.current, mixture);
    unmixing.place(block.current, block.current, outerProduct(root, axes));
  }
  const coefficients = product(mixing, parameters.coefficients);
  for (let lag = 0; lag < structure.lags; lag++) {
    const ofLag = coefficients.block(0, lag * r, r, r);
    ofLag.copyFrom(product(ofLag, unmixing));
  }
  const loadings = product(parameters.loadings, unmixing);
  return new Parameters(
    loadings,
    parameters.persistence,
    parameters.variances,
    coefficients,
    sandwich(mixing, parameters.shocks),
  );
}
