// The distinct peaks of the approximate likelihood of band-model.ts. The first climbs are from fresh starts, and most
// later ones from moves away from the highest peaks so far (band-starts.ts).
import { mark, release } from "../../core/arena";
import { progress } from "../../core/host";
import { Stream } from "../../random/stream";
import { BandEm, BandParameters } from "./band-model";
import { BandStarts } from "./band-starts";
import { Bands } from "./bands";
import { Structure } from "./structure";

/** The starts are the same in every call, so that the method needs no seed. */
const SEED = 0;
/** This many starts are fresh, and after them one in `FRESH_EVERY`. */
const FRESH_STARTS = 6;
const FRESH_EVERY = 4;
/** A move passes over each peak, from the highest down, with this chance. The approximation often ranks them wrongly. */
const NEXT_PEAK_CHANCE: f64 = 0.55;
/** A climb ends when an iteration gains less than this in log-likelihood, or after this many. */
const LEAST_GAIN: f64 = 0.3;
const MAX_ITERATIONS = 30;
/** Two climbs are on one peak unless some log(sigma^2 + offset), rho or block's autocorrelation differs by more than this. */
const DISTINCT_GAP: f64 = 0.3;
const VARIANCE_OFFSET: f64 = 0.05;

@final
export class BandPeak {
  constructor(
    readonly parameters: BandParameters,
    readonly height: f64,
  ) {}
}

/** Compares two points by what does not depend on how a block's factors are mixed. */
export function isSamePeak(structure: Structure, a: BandParameters, b: BandParameters): bool {
  for (let i = 0; i < a.loadings.cols; i++) {
    const ratio = (a.variance(i) + VARIANCE_OFFSET) / (b.variance(i) + VARIANCE_OFFSET);
    // The rho of a term that has almost no variance counts for little.
    const weight = a.variance(i) / (a.variance(i) + VARIANCE_OFFSET);
    if (max(abs(Math.log(ratio)), weight * abs(a.persistence(i) - b.persistence(i))) > DISTINCT_GAP) return false;
  }
  for (let k = 0; k < structure.blocks.length; k++) {
    const at = structure.blocks[k].first;
    if (structure.blocks[k].size === 1 && abs(a.autocorrelation(at) - b.autocorrelation(at)) > DISTINCT_GAP)
      return false;
  }
  return true;
}

/** Adds a peak to a list that is sorted by height, in which each peak stands for the highest climb that reached it. */
function insert(structure: Structure, peaks: BandPeak[], peak: BandPeak): void {
  let at = 0;
  while (at < peaks.length && !isSamePeak(structure, peak.parameters, peaks[at].parameters)) at++;
  if (at === peaks.length) peaks.push(peak);
  else if (peaks[at].height >= peak.height) return;
  for (; at > 0 && peaks[at - 1].height < peak.height; at--) peaks[at] = peaks[at - 1];
  peaks[at] = peak;
}

function chooseStart(starts: BandStarts, peaks: BandPeak[], index: i32): BandParameters {
  const stream = new Stream(SEED, index);
  if (peaks.length === 0 || index < FRESH_STARTS)
    return index % 2 === 0 ? starts.spread(stream) : starts.anchored(stream);
  if (index % FRESH_EVERY === 0) return starts.anchored(stream);
  let rank = 0;
  while (rank + 1 < peaks.length && stream.uniform() < NEXT_PEAK_CHANCE) rank++;
  return starts.moved(peaks[rank].parameters, stream);
}

/** Climbs from `count` starts, and returns the peaks, highest first. */
export function findBandPeaks(structure: Structure, bands: Bands, starts: BandStarts, count: i32): BandPeak[] {
  const peaks: BandPeak[] = [];
  for (let index = 0; index < count; index++) {
    const point = BandParameters.plain(bands.series.length, structure.factors, 0);
    const scope = mark();
    point.x.copyFrom(chooseStart(starts, peaks, index).x);
    const height = new BandEm(structure, bands).climb(point.x, LEAST_GAIN, MAX_ITERATIONS);
    release(scope);
    if (isFinite(height)) insert(structure, peaks, new BandPeak(point, height));
    progress(index + 1, NaN);
  }
  return peaks;
}
