import { monteCarlo } from "econwasm";
import { expect, test } from "vitest";
import { brokenBounds } from "./bounds.js";
import design from "./design.js";
import { EXPERIMENTS } from "./experiments/index.js";
import { levelFaults, measure } from "./measure.js";

/** These take too long for enough trials to break a bound, so only their level is checked. */
const COSTLY = [
  "zero-sum",
  "echelon",
  "daily",
  "bsts",
  "sparse-bayesian",
  "dynamic-factors",
  "probit",
  "coincident-orders",
  "johansen",
  "reversed-rank",
  "reversed-augmented",
];
const names = Object.keys(EXPERIMENTS);

test.each(names.filter((name) => !COSTLY.includes(name)))("%s keeps its bounds", async (name) => {
  const counts = await measure(name, (options) => monteCarlo(design, options), { share: 0.04, fewest: 8 });
  expect(brokenBounds(name, counts)).toEqual([]);
});

test.each(names)("%s gives the same answers far from zero", (name) => {
  expect(levelFaults(name, [50])).toEqual([]);
});
