// An experiment is { label, cells, run(random, data), trials?, publishedTrials?, quick?, load? }. `run` gives a number for
// each cell, and these are averaged over the trials. `load` reads data. `quick` is the number of trials in `npm run test:long`.
// A cell is { label, published, percent?, allow?, unreachable? }. `published` is the figure as printed, or a range.
// `allow` is room for what a paper leaves open, and `unreachable` says why the figure cannot be met.
import { existsSync, readFileSync } from "node:fs";
import { readPanel } from "econwasm/io";
import { randomFor } from "./random.js";

/** With some hundreds of cells, three standard errors would flag one by chance. */
const STANDARD_ERRORS = 3.5;

const sharedUrl = (path) => new URL(`../../../shared/data/${path}`, import.meta.url);
export const hasSharedData = existsSync(sharedUrl(""));
export const sharedPanel = (path, options) => readPanel(readFileSync(sharedUrl(path)), options);

export async function sharedColumns(path) {
  const { series } = await sharedPanel(path, { layout: "rows" });
  return Object.fromEntries(series.map(({ name, values }) => [name, values]));
}

/** Cells from labels and a line of printed figures. */
export function cells(labels, figures, shared = {}) {
  const printed = figures.split(" ");
  if (printed.length !== labels.length) throw new Error(`"${figures}" does not fit its labels.`);
  return labels.map((label, j) => ({ label, published: printed[j], ...shared }));
}

export const covers = ([lower, upper], truth) => lower <= truth && truth <= upper;

/** One trial's figures, as the outcomes of a design. */
export const outcomesOf = (experiment, trial, data) => ({
  ...Array.from(experiment.run(randomFor(experiment.label, trial), data), Number),
});

/** A row for each trial. */
export const rowsOf = ({ figures, trials }) =>
  Array.from({ length: trials }, (_, i) => figures.map(({ replicates }) => replicates[i]));

/** Our figure for each cell, its Monte Carlo error, and whether the two figures are within both sides' error and rounding. */
export function judge({ cells: all, publishedTrials = Number.POSITIVE_INFINITY }, trials) {
  const n = trials.length;
  return all.map((cell, j) => {
    const scale = cell.percent ? 100 : 1;
    const values = trials.map((trial) => scale * trial[j]);
    const ours = values.reduce((total, value) => total + value) / n;
    const [least, most = least] = [cell.published].flat().map(Number);
    const nearest = Math.min(Math.max(ours, least), most);
    const seen = n > 1 ? values.reduce((total, value) => total + (value - ours) ** 2, 0) / (n - 1) : 0;
    // A share that came out at 0 or 100 has an error all the same.
    const isShare = cell.percent && n > 1 && values.every((value) => value === 0 || value === 100);
    const variance = isShare ? Math.max(seen, nearest * (100 - nearest)) : seen;
    const decimals = String([cell.published].flat()[0]).split(".")[1]?.length ?? 0;
    const room =
      STANDARD_ERRORS * Math.sqrt(variance / n + variance / publishedTrials) +
      0.5 * 10 ** -decimals +
      (cell.allow ?? 0);
    return {
      ...cell,
      ours,
      decimals,
      error: n > 1 ? Math.sqrt(seen / n) : undefined,
      agrees: Math.abs(ours - nearest) <= room,
    };
  });
}
