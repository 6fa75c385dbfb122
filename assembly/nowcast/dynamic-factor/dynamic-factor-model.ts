// Maximum likelihood for the model in structure.ts. The search starts from the two-step estimate, takes accelerated EM
// steps while they gain quickly, and ends with quasi-Newton steps on the exact score. Banbura and Modugno (2014) use EM
// throughout, which is slow near the maximum. This is one climb; further-starts.ts finds the starts for further ones.
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { Status, StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { minimize } from "../../optimize/quasi-newton";
import { Scaling } from "../../statistics/scaling";
import { FactorEm } from "./em";
import { FactorLikelihood } from "./likelihood";
import { normalize } from "./normalize";
import { asParameters, ParametersRecord, toParametersRecord } from "./parameters";
import { standardErrors } from "./standard-errors";
import { Structure, StructureRecord } from "./structure";
import { TwoStep } from "./two-step";

/** EM hands over once a cycle gains less than this in log-likelihood. */
const HANDOVER_GAIN: f64 = 1;
/** The quasi-Newton search renews its preconditioner after this many iterations. */
const ROUND_ITERATIONS = 150;
/** A climb is given up if EM leaves it this far below a known peak. */
const HOPELESS_SHORTFALL: f64 = 35;
/** An identity among even a few values gains more than this from the floor, and a true maximum far less. */
const UNBOUNDED_GAIN: f64 = 1;

class EstimationOptions {
  /** False stops at the two-step estimate. */
  maximize: bool;
  tolerance: f64;
  maxIterations: i32;
  standardErrors: bool;
  /** Parameters to start from, in place of the two-step estimate. */
  start: ParametersRecord | null;
  /** The height of the best peak that is known, or minus infinity. A climb that stays below it ends early. */
  toBeat: f64;
}

class EstimationRecord {
  status: Status = Status.Ok;
  /** With a singular status, the block that has too many factors. */
  block: i32 = -1;
  means: Float64Array = new Float64Array(0);
  scales: Float64Array = new Float64Array(0);
  parameters: ParametersRecord | null = null;
  standardErrors: ParametersRecord | null = null;
  /** Flags the series whose variance is on its floor. */
  floored: Int32Array = new Int32Array(0);
  /** Whether the likelihood would rise without limit if that floor were lowered. */
  unbounded: bool = false;
  logLikelihood: f64 = NaN;
  stopReason: StopReason = StopReason.Tolerance;
}

/** Moves x to a maximum, and records the log-likelihood and why the search ended. */
function maximizeLikelihood(
  likelihood: FactorLikelihood,
  x: Vector,
  options: EstimationOptions,
  result: EstimationRecord,
): void {
  // With no iterations, EM only evaluates the likelihood at the start.
  result.logLikelihood = new FactorEm(likelihood).climb(x, HANDOVER_GAIN, options.maximize ? options.maxIterations : 0);
  if (!options.maximize || !isFinite(result.logLikelihood)) return;
  if (result.logLikelihood < options.toBeat - HOPELESS_SHORTFALL) {
    result.stopReason = StopReason.NoProgress;
    return;
  }
  let moved = true;
  do {
    const iterationsLeft = options.maxIterations - likelihood.iterations;
    likelihood.preconditionAt(x);
    const minimum = minimize(likelihood, x, options.tolerance, min(iterationsLeft, ROUND_ITERATIONS));
    x.copyFrom(minimum.x);
    if (isFinite(minimum.value)) result.logLikelihood = -minimum.value;
    result.stopReason = minimum.stopReason;
    moved = minimum.iterations > 0;
  } while (result.stopReason !== StopReason.Tolerance && moved && likelihood.iterations < options.maxIterations);
}

/** `data` (T x N) are in their own units, with NaN for what is missing or left out. */
export function estimateFactorModel(
  record: StructureRecord,
  data: Dense,
  options: EstimationOptions,
): EstimationRecord {
  const result = new EstimationRecord();
  const structure = new Structure(record);
  const scaling = Scaling.of(asMatrix(data));
  const y = scaling.standardize(asMatrix(data));
  const given = options.start;
  const twoStep: TwoStep | null = given ? null : new TwoStep(structure, y);
  if (twoStep && twoStep.failedBlock >= 0) {
    result.status = Status.Singular;
    result.block = twoStep.failedBlock;
    return result;
  }
  const likelihood = new FactorLikelihood(structure, y);
  likelihood.toBeat = options.toBeat;
  const x = likelihood.coordinates.pack(
    twoStep ? twoStep.parameters : asParameters(changetype<ParametersRecord>(given)),
  );
  maximizeLikelihood(likelihood, x, options, result);
  if (!isFinite(result.logLikelihood)) {
    result.status = Status.NotStationary;
    return result;
  }
  const parameters = normalize(structure, likelihood.coordinates.unpack(x));
  const errors = options.standardErrors ? standardErrors(likelihood, x) : null;
  result.means = toArray(scaling.means);
  result.scales = toArray(scaling.deviations);
  result.parameters = toParametersRecord(parameters);
  result.standardErrors = errors ? toParametersRecord(errors) : null;
  result.floored = new Int32Array(structure.series);
  for (let i = 0; i < structure.series; i++) result.floored[i] = i32(parameters.isFloored(i));
  result.unbounded = likelihood.gainFromFloor(x) > UNBOUNDED_GAIN;
  return result;
}
