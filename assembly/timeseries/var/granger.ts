// The Wald test of Granger (1969) causality in a VAR (Lutkepohl 2005). The block B of the slopes has a row for each of
// the e series that may be affected, and a column for each of the c lags of the causes. Its estimate has the covariance
// M kron S, where S (e x e) is the matching block of Sigma, and M (c x c) that of (X X')^-1.
import { asMatrix, Dense } from "../../core/boundary";
import { Cholesky } from "../../linalg/cholesky";
import { innerProduct, transpose } from "../../linalg/elementwise";
import { solveLower } from "../../linalg/triangular";

/** Returns W = vec(B)' (M kron S)^-1 vec(B) = tr(B' S^-1 B M^-1), the chi-squared form of the test that B = 0. */
export function blockWaldStatistic(coefficients: Dense, covariance: Dense, inverseMoments: Dense): f64 {
  const errorRoot = new Cholesky(asMatrix(covariance)).lower;
  const momentRoot = new Cholesky(asMatrix(inverseMoments)).lower;
  // G = L_S^-1 B    (e x c), where L_S L_S' = S
  const decorrelated = solveLower(errorRoot, asMatrix(coefficients).clone());
  // Z = L_M^-1 G'    (c x e), where L_M L_M' = M, so that W = tr(Z'Z)
  const standardized = solveLower(momentRoot, transpose(decorrelated));
  return innerProduct(standardized, standardized);
}
