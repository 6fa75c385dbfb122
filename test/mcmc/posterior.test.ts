import { expect, test } from "vitest";
import { normalQuantile } from "../../bindings/distributions/normal.ts";
import { Posterior } from "../../bindings/mcmc/posterior.ts";
import { planChains } from "../../bindings/mcmc/sampling.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { autoregress, dot, range, sum } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { ascending, centered, mean } from "../support/regression.ts";

function posteriorOf(chains) {
  const plan = planChains("test", [{ group: "x", names: ["x"] }], {
    draws: chains[0].length,
    chains: chains.length,
    level: 0.9,
  });
  return new Posterior(plan, { rows: chains.flat().length, cols: 1, values: Float64Array.from(chains.flat()) });
}

const variance = (x) => dot(centered(x), centered(x)) / (x.length - 1);

function slowDiagnostics(chains) {
  const n = chains[0].length >> 1;
  const halves = chains.flatMap((chain) => [chain.slice(0, n), chain.slice(-n)]);
  const within = mean(halves.map(variance));
  const pooled = ((n - 1) / n) * within + variance(halves.map(mean));
  const deviations = halves.map(centered);
  const correlation = (lag) =>
    lag === 0 ? 1 : 1 - (within - mean(deviations.map((x) => dot(x.slice(lag), x) / n))) / pooled;
  const pairs = [];
  for (let lag = 0; lag + 1 < n && correlation(lag) + correlation(lag + 1) > 0; lag += 2)
    pairs.push(Math.min(correlation(lag) + correlation(lag + 1), pairs.at(-1) ?? Infinity));
  return {
    rHat: Math.sqrt(pooled / within),
    size: (n * halves.length) / Math.max(2 * sum(pairs) - 1, 1 / Math.log10(n * halves.length)),
  };
}

function scores(chains) {
  const all = ascending(chains.flat());
  return chains.map((chain) =>
    chain.map((x) => normalQuantile(((all.indexOf(x) + all.lastIndexOf(x)) / 2 + 1 - 3 / 8) / (all.length + 1 / 4))),
  );
}

const random = generator(1);

test.each([
  ["persistent", range(3).map(() => autoregress(random.vector(201), 0.8))],
  [
    "with a spike at zero",
    range(2).map(() => random.vector(150).map((x) => (Math.abs(x) < 0.5 ? 0 : Math.exp(3 * x)))),
  ],
  ["of unequal spread", [1, 5].map((size) => random.vector(100).map((x) => 1e9 + size * x))],
  ["long and apart", [0, 4].map((level) => random.vector(1300).map((x) => level + x))],
])("summaries of chains that are %s are those of the definitions", (_, chains) => {
  const [summary] = posteriorOf(chains).coefficients("x");
  const all = ascending(chains.flat());
  const quantile = (p) =>
    ((at) => all[Math.floor(at)] + (at % 1) * (all[Math.ceil(at)] - all[Math.floor(at)]))(p * (all.length - 1));
  const reach = Math.ceil(0.9 * all.length) - 1;
  assertClose(
    [summary.estimate, summary.median, summary.standardError],
    [mean(all), quantile(0.5), Math.sqrt(variance(all))],
    1e-12,
  );
  expect(summary.interval[1] - summary.interval[0]).toBe(Math.min(...all.slice(reach).map((x, i) => x - all[i])));
  const bulk = slowDiagnostics(scores(chains));
  const folded = slowDiagnostics(scores(chains.map((chain) => chain.map((x) => Math.abs(x - summary.median)))));
  const tails = [0.05, 0.95].map(
    (p) => slowDiagnostics(chains.map((chain) => chain.map((x) => Number(x <= quantile(p))))).size,
  );
  assertClose(summary.rHat, Math.max(bulk.rHat, folded.rHat), 1e-10);
  assertClose([summary.effectiveSize, summary.tailEffectiveSize], [bulk.size, Math.min(...tails)], 1e-9);
});

test("an autoregression's draws are worth (1 - slope) / (1 + slope) each", () => {
  const sampling = posteriorOf(range(4).map(() => autoregress(random.vector(20_000), 0.6))).sampling();
  assertClose(sampling.effectiveSize, 20_000, 0.08);
  expect(sampling.warnings).toEqual([]);
});

test("chains that disagree are warned of, and a constant has no diagnostics", () => {
  expect(posteriorOf([0, 2].map((level) => random.vector(200).map((x) => level + x))).sampling().warnings).toEqual([
    expect.stringMatching(/chains disagree.*"x"/),
  ]);
  expect(posteriorOf([[3, 3, 3, 3]]).coefficients("x")).toEqual([
    { name: "x", estimate: 3, standardError: 0, interval: [3, 3], median: 3 },
  ]);
});

test("a large model keeps fewer draws of as many sweeps, unless draws are given", () => {
  const groups = [{ group: "x", names: range(15_000).map(String) }];
  expect(planChains("test", groups, {})).toMatchObject({ draws: 100, thin: 10 });
  assertFails(() => planChains("test", groups, { draws: 1000 }), "too-large");
  assertFails(() => planChains("test", groups, { keep: ["y"] }), "invalid-option", /no group "y"/);
});
