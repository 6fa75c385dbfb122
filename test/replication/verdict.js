// The rule that judges one of our figures against its reference. The introduction of docs/replication.md states it in words.

/** With some hundreds of figures, three standard errors would flag one by chance. */
export const STANDARD_ERRORS = 3.5;

export const VERDICTS = ["reproduces", "close", "differs", "noisy"];

/**
 * How far below and above a reference's rate ours may fall, in percent, by the score test of two proportions. Unlike a
 * margin from our own standard error, it does not vanish where every trial agrees. With the reference p from m trials
 * and ours p + d from n, the pooled rate is p + w d, where w = n / (n + m), and the limits solve
 * d^2 = c (p + w d) (100 - p - w d), where c = z^2 (1 / n + 1 / m).
 */
function noiseOfRate(p, n, m) {
  const [c, w] = [STANDARD_ERRORS ** 2 * (1 / n + 1 / m), n / (n + m)];
  const square = 1 + c * w * w;
  const center = (c * w * (50 - p)) / square;
  const radius = Math.sqrt(center ** 2 + (c * p * (100 - p)) / square);
  return [radius - center, radius + center];
}

/** The same for a mean. A trial of the reference is taken to vary as much as one of ours. */
function noiseOfMean(error, n, m) {
  const noise = STANDARD_ERRORS * error * Math.sqrt(1 + n / m);
  return [noise, noise];
}

/** The widest margin with which a check still says something. It is negative if none does. */
function limitOf({ percent, span = percent ? 100 : Infinity, contrast, negligible }, figure, rounding) {
  const ofContrast = contrast === undefined ? Infinity : contrast - rounding;
  // A figure that is all but zero has no size of its own to measure a margin by.
  if (negligible && contrast !== undefined) return Math.min(span / 10, ofContrast);
  const ofFigure = percent ? Math.min(figure, 100 - figure) / 2 : Math.abs(figure) / 4;
  return Math.min(ofFigure, span / 10, ofContrast);
}

/** Our figure and its standard error in the reference's units, and the number of trials or draws behind them. */
function inUnitsOf({ percent, root, draws }, { mean, error, trials }) {
  // By the delta method, the error of the root of m is that of m over 2 sqrt(m).
  if (root) return { ours: Math.sqrt(mean), error: error / (2 * Math.sqrt(mean)), n: trials };
  if (draws) return { ours: 100 * mean, error: 100 * Math.sqrt((mean * (1 - mean)) / draws), n: draws };
  const scale = percent ? 100 : 1;
  return { ours: scale * mean, error: trials > 1 ? scale * error : undefined, n: trials };
}

/**
 * Judges a cell (see experiment.js) by the mean of our trials and its standard error. The `margin` that it returns is
 * the Monte Carlo error that was granted, half the width of a range, and the allowance if that was needed.
 */
export function judge(cell, measured) {
  const { ours, error, n } = inUnitsOf(cell, measured);
  const printed = [cell.figure].flat();
  const [least, most = least] = printed.map(Number);
  const decimals = printed[0].split(".")[1]?.length ?? 0;
  const rounding = printed.length > 1 ? 0 : 0.5 * 10 ** -decimals;
  const nearest = Math.min(Math.max(ours, least), most);
  const m = cell.referenceTrials ?? Infinity;
  const [below, above] = cell.percent ? noiseOfRate(nearest, n, m) : noiseOfMean(error ?? 0, n, m);

  const excess = Math.abs(ours - nearest) - rounding - (ours < nearest ? below : above);
  const allowed = excess > 0 ? (cell.allowance?.size ?? 0) : 0;
  const margin = Math.max(below, above) + (most - least) / 2 + allowed;
  const limit = limitOf(cell, (least + most) / 2, rounding);
  const found = { ...cell, ours, error, decimals, margin, limit, allowed };
  // Written so that a figure that is not a number differs.
  if (!(excess <= allowed)) return { ...found, verdict: "differs" };
  if (margin > limit) return { ...found, verdict: "noisy" };
  return { ...found, verdict: allowed > 0 ? "close" : "reproduces" };
}

/** Judges each cell of an experiment by what `measure` gave for it. */
export function judgeAll({ label, cells, referenceTrials }, { means, errors, trials }) {
  if (means.length !== cells.length)
    throw new Error(`"${label}" has ${cells.length} cells and ${means.length} figures.`);
  return cells.map((cell, j) => judge({ referenceTrials, ...cell }, { mean: means[j], error: errors[j], trials }));
}

export const isUnexplained = ({ verdict, because }) => verdict === "differs" && !because;
