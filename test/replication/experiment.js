// An experiment is { label, cells, run(random, data), trials?, referenceTrials?, quick?, load? }. `run` gives a number for
// each cell, and these are averaged over the trials. `referenceTrials` is the number behind the cells' figures, if they
// were simulated. `load` reads data. `quick` is the number of trials in `npm run test:long`.
//
// A cell is { label, figure }, where the figure is text, as it is printed, or a range of two. It may also have:
// - `source`: "reading", "check" or "truth", if the paper does not print the figure (see SOURCES in page.js);
// - `referenceTrials`, in place of the experiment's;
// - `percent`, for a rate, with `draws` if it is one bootstrap p-value; or `root`, for the root of the trials' mean;
// - `span`: the width of the range in which the figure must lie;
// - `contrast`: the smallest difference from another figure from which the paper draws a conclusion;
// - `negligible`, if the conclusion is that the figure, or a rate's distance from 100, is all but zero;
// - `allowance`: { size, reason }, which is room for something that the paper leaves open;
// - `because`: why the figure differs.
import { existsSync, readFileSync } from "node:fs";
import { readPanel } from "econwasm/io";
import { randomFor } from "./random.js";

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
  return labels.map((label, j) => ({ label, figure: printed[j], ...shared }));
}

/** Gives both cells of each pair of positions their difference as a `contrast`, unless they have a smaller one. */
export function contrasted(all, ...pairs) {
  return all.map((cell, j) => {
    const gaps = pairs.filter((pair) => pair.includes(j)).map(([a, b]) => Math.abs(all[a].figure - all[b].figure));
    return gaps.length > 0 ? { ...cell, contrast: Math.min(cell.contrast ?? Infinity, ...gaps) } : cell;
  });
}

/** Every figure from data that were revised after the paper gets the same allowance. */
export const revised = (cell) => ({
  ...cell,
  allowance: { size: 0.05 * Math.abs(cell.figure), reason: "5% of the figure, since the data have been revised" },
});

export const covers = ([lower, upper], truth) => lower <= truth && truth <= upper;

/** One trial's figures, as the outcomes of a design. */
export const outcomesOf = (experiment, trial, data) => ({
  ...Array.from(experiment.run(randomFor(experiment.label, trial), data), Number),
});

/** The mean of each outcome of a Monte Carlo study, and its standard error. */
export const measure = ({ figures, trials }) => ({
  trials,
  means: figures.map(({ estimate }) => estimate),
  errors: figures.map(({ standardError }) => standardError ?? 0),
});
