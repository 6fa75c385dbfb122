// Where two series all but define a factor, the data show mainly the difference of their own terms u. If one term is
// persistent and the other is not, the likelihood has a second peak at which they have changed places.
import { asMatrix, Dense } from "../../core/boundary";
import { descendingOrder } from "../../core/indices";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addToDiagonal, transpose, weighRows } from "../../linalg/elementwise";
import { gram } from "../../linalg/products";
import { solveLower } from "../../linalg/triangular";
import { dot, swap } from "../../linalg/vectors";
import { Scaling } from "../../statistics/scaling";
import { FactorLikelihood } from "./likelihood";
import { asParameters, Parameters, ParametersRecord } from "./parameters";
import { Structure, StructureRecord } from "./structure";

/** Two series that alone define a factor, with equal weight, have h_ij = 1/2. Twins have at least this. */
const MIN_LEVERAGE: f64 = 0.25;
/** Their rho differ by at least this. */
const MIN_PERSISTENCE_GAP: f64 = 0.3;
/** A second peak is worth a climb if the exchange itself costs less than this in log-likelihood. */
const MAX_LOSS: f64 = 25;

/**
 * Returns the pairs of twins among the monthly series, one after the other, by the hat matrix of the regression of the series
 * on the factors: h = Z (I + Z'Z)^-1 Z', where row i of Z is lambda_i' / sigma_i (N x r). The factors have unit variance.
 */
function findTwins(structure: Structure, parameters: Parameters): i32[] {
  const weights = Vector.zeros(structure.series);
  for (let k = 0; k < structure.monthly.length; k++)
    weights.set(structure.monthly[k], 1 / sqrt(parameters.variances.get(structure.monthly[k])));
  const z = weighRows(parameters.loadings.clone(), weights);
  // h = W W'    (W is N x r)
  const w = transpose(solveLower(new Cholesky(addToDiagonal(gram(z), 1)).lower, transpose(z)));
  const leverages = Vector.uninitialized(w.rows);
  for (let i = 0; i < w.rows; i++) leverages.set(i, dot(w.row(i), w.row(i)));
  // Since h_ij^2 <= h_ii h_jj, one series of each pair has at least the pair's leverage.
  const order = descendingOrder(leverages);
  const twins: i32[] = [];
  for (let a = 0; a < order.length && leverages.get(order[a]) >= MIN_LEVERAGE; a++) {
    for (let b = a + 1; b < order.length; b++) {
      const i = order[a];
      const j = order[b];
      const gap = abs(parameters.persistence.get(i) - parameters.persistence.get(j));
      if (gap < MIN_PERSISTENCE_GAP || abs(dot(w.row(i), w.row(j))) < MIN_LEVERAGE) continue;
      twins.push(i);
      twins.push(j);
    }
  }
  return twins;
}

function exchange(values: Vector, i: i32, j: i32): void {
  swap(values.part(i, 1), values.part(j, 1));
}

/** The twins at a peak whose exchange is worth a climb, one after the other. `data` are as for `estimateFactorModel`. */
export function factorTwins(record: StructureRecord, data: Dense, peak: ParametersRecord, logLikelihood: f64): i32[] {
  const structure = new Structure(record);
  const twins = findTwins(structure, asParameters(peak));
  if (twins.length === 0) return twins;
  const likelihood = new FactorLikelihood(structure, Scaling.of(asMatrix(data)).standardize(asMatrix(data)));
  const promising: i32[] = [];
  for (let k = 0; k < twins.length; k += 2) {
    const exchanged = asParameters(peak).clone();
    exchange(exchanged.persistence, twins[k], twins[k + 1]);
    exchange(exchanged.variances, twins[k], twins[k + 1]);
    if (likelihood.at(exchanged) < logLikelihood - MAX_LOSS) continue;
    promising.push(twins[k]);
    promising.push(twins[k + 1]);
  }
  return promising;
}
