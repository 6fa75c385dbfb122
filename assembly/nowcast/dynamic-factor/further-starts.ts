// Where to look for peaks of the likelihood besides the one that the two-step estimate leads to. The highest peaks of
// the cheap approximation (band-peaks.ts) are completed into starts for the exact likelihood, which then ranks them.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense } from "../../core/boundary";
import { descendingOrder } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { sum } from "../../linalg/vectors";
import { stationaryCovariance } from "../../statistics/companion";
import { Scaling } from "../../statistics/scaling";
import { BandParameters } from "./band-model";
import { findBandPeaks, isSamePeak } from "./band-peaks";
import { BandStarts } from "./band-starts";
import { Bands } from "./bands";
import { Autoregression } from "./block-regression";
import { FactorLikelihood } from "./likelihood";
import { asParameters, Parameters, ParametersRecord, toParametersRecord } from "./parameters";
import { SeriesFits } from "./series-fits";
import { Structure, StructureRecord } from "./structure";

/** What `isSamePeak` compares, from parameters of the exact model. */
function outlineOf(structure: Structure, bands: Bands, exact: Parameters): BandParameters {
  const r = structure.factors;
  const outline = BandParameters.plain(bands.series.length, r, 0);
  for (let k = 0; k < bands.series.length; k++) {
    outline.setPersistence(k, exact.persistence.get(bands.series[k]));
    outline.setVariance(k, exact.variances.get(bands.series[k]));
  }
  const covariance = changetype<Matrix>(stationaryCovariance(exact.coefficients, exact.shocks, structure.lags + 1));
  outline.covariance.copyFrom(covariance.block(0, 0, r, r));
  outline.autocovariance.copyFrom(covariance.block(0, r, r, r));
  return outline;
}

/** The parameters of the exact model. The series that the bands lack have no loadings, and the rho of `known`. */
function toExact(structure: Structure, bands: Bands, peak: BandParameters, known: Parameters): Parameters {
  const exact = Parameters.zeros(structure);
  exact.persistence.copyFrom(known.persistence);
  exact.variances.fill(1);
  const loadings = transpose(peak.loadings);
  for (let k = 0; k < bands.series.length; k++) {
    exact.loadings.row(bands.series[k]).copyFrom(loadings.row(k));
    exact.persistence.set(bands.series[k], peak.persistence(k));
    exact.variances.set(bands.series[k], peak.variance(k));
  }
  const dynamics = changetype<Autoregression>(peak.autoregression());
  exact.coefficients.block(0, 0, structure.factors, structure.factors).copyFrom(dynamics.coefficients);
  exact.shocks.copyFrom(dynamics.shocks);
  return exact;
}

/** Regresses the series that the bands lack on the factors that the others give. Returns the log-likelihood after that. */
function complete(likelihood: FactorLikelihood, y: Matrix, bands: Bands, start: Parameters): f64 {
  const scope = mark();
  if (bands.series.length < y.cols) {
    const expectation = likelihood.expectAt(likelihood.coordinates.pack(start));
    if (expectation) {
      const fits = new SeriesFits(likelihood.coordinates.structure, y, expectation.factors);
      for (let i = 0; i < y.cols; i++) if (!bands.series.includes(i)) fits.fit(i, start);
    }
  }
  release(scope);
  return likelihood.at(start);
}

/** The approximation says nothing of a block that has fewer of its series than factors. */
function coversEveryBlock(structure: Structure, starts: BandStarts): bool {
  for (let b = 0; b < structure.blocks.length; b++)
    if (sum(starts.membership.row(structure.blocks[b].first)) < <f64>structure.blocks[b].size) return false;
  return true;
}

/**
 * Climbs the approximation from `count` starts, and returns up to `most` starts near other peaks than `known`.
 * The one with the highest exact likelihood comes first. `data` are as for `estimateFactorModel`.
 */
export function furtherFactorStarts(
  record: StructureRecord,
  data: Dense,
  known: ParametersRecord,
  count: i32,
  most: i32,
): ParametersRecord[] {
  const result: ParametersRecord[] = [];
  const structure = new Structure(record);
  const y = Scaling.of(asMatrix(data)).standardize(asMatrix(data));
  const bands = new Bands(structure, y);
  const starts = new BandStarts(structure, bands);
  if (!coversEveryBlock(structure, starts)) return result;
  const outline = outlineOf(structure, bands, asParameters(known));
  const peaks = findBandPeaks(structure, bands, starts, count);

  const likelihood = new FactorLikelihood(structure, y);
  const candidates: Parameters[] = [];
  const heights = Vector.uninitialized(most);
  for (let k = 0; k < peaks.length && candidates.length < most; k++) {
    if (isSamePeak(structure, peaks[k].parameters, outline)) continue;
    const start = toExact(structure, bands, peaks[k].parameters, asParameters(known));
    heights.set(candidates.length, complete(likelihood, y, bands, start));
    candidates.push(start);
  }
  const order = descendingOrder(heights.part(0, candidates.length));
  for (let k = 0; k < order.length; k++) result.push(toParametersRecord(candidates[order[k]]));
  return result;
}
