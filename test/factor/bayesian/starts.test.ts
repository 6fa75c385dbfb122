import { expect, test } from "vitest";
import { identifiedFactorModel, impulseResponse, sparseBayesianFactors } from "../../../bindings/index.ts";
import { assertFails } from "../../support/assert.ts";
import { named } from "../../support/slow-vecm.ts";
import { clusters, correlation } from "./panels.ts";

const quick = { burnIn: 150, draws: 100, chains: 2, seed: 1 };
const fits = ({ factors }, path) => Math.abs(correlation(factors.series[0].values, path));

// One factor raises the log-likelihood of n series with the loading b by about -T/2 log((1 - b^2)^(n - 1) (1 + (n - 1) b^2)).
// That is 10.5 T/2 for 30 series at 0.6, and 18 T/2 for six at 0.99. But the first have the larger eigenvalue,
// 1 + (n - 1) b^2, and so the principal component.
test.each([identifiedFactorModel, sparseBayesianFactors])(
  "%o leaves the principal component for a higher peak",
  (fit) => {
    const { x, factors } = clusters(1, [30, 0.6], [6, 0.99]);
    expect(fits(fit(named(x), { ...quick, factors: 1, sampler: "plain" }), factors[0])).toBeGreaterThan(0.9);
    expect(fits(fit(named(x), { ...quick, factors: 1, peak: "highest" }), factors[1])).toBeGreaterThan(0.98);
  },
);

test("a higher peak that fits only a small cluster is named, and taken only on request", () => {
  const { x, factors } = clusters(2, [20, 0.6], [4, 0.998]);
  const broad = identifiedFactorModel(named(x), quick);
  expect(fits(broad, factors[0])).toBeGreaterThan(0.9);
  expect(broad.warnings.join()).toMatch(/higher peak, at which a factor fits little but ("y2[1-4]"\W+(and )?){4}Add/);
  const highest = identifiedFactorModel(named(x), { ...quick, peak: "highest" });
  expect(fits(highest, factors[1])).toBeGreaterThan(0.98);
  expect(highest.warnings.join()).not.toMatch(/higher peak/);
});

test("two peaks of one height each get a chain, so the fit and its responses warn", () => {
  const { x } = clusters(3, [6, 0.9]);
  // Reversing time leaves a stationary autoregression's likelihood as it is.
  const fit = identifiedFactorModel(named([...x, ...x.map((values) => values.toReversed())]), {
    ...quick,
    burnIn: 300,
  });
  expect(fit.rHat).toBeGreaterThan(1.5);
  expect(impulseResponse(fit).warnings[0]).toMatch(/The chains disagree/);
});

test("default anchors give way if they cannot tell the factors apart, and given ones get a warning", () => {
  const { x } = clusters(5, [6, 0.9], [6, 0.9]);
  const chosen = identifiedFactorModel(named(x), { ...quick, factors: 2 });
  expect(chosen.anchors.map((name) => Number(name.slice(1)) > 6).toSorted()).toEqual([false, true]);
  expect(chosen.warnings.join()).not.toMatch(/Weak anchors/);
  const given = identifiedFactorModel(named(x), { ...quick, factors: 2, anchors: ["y1", "y2"] });
  expect([given.anchors, given.warnings.at(-1)]).toEqual([["y1", "y2"], expect.stringMatching(/^Weak anchors/)]);
  const apart = [x[0], x[6], ...x.slice(1, 6), ...x.slice(7)];
  expect(identifiedFactorModel(named(apart), { ...quick, factors: 2 }).anchors).toEqual(["y1", "y2"]);
});

test.each([
  [1, [[12, 0]]],
  [
    2,
    [
      [6, 0.8],
      [5, 0.8],
    ],
  ],
  [
    5,
    [
      [8, 0.9],
      [8, 0.9],
      [8, 0.9],
      [8, 0.9],
      [8, 0.9],
    ],
  ],
])("the sparse model takes %i factors by default", (count, groups) => {
  const fit = sparseBayesianFactors(named(clusters(6, ...groups).x), { burnIn: 0, draws: 4, seed: 1 });
  expect(fit.factors.series).toHaveLength(count);
});

test("rivals adapt a share for each factor, and all models are checked before a chain runs", () => {
  const data = named(clusters(7, [4, 0.8], [4, 0.8]).x);
  const short = { burnIn: 10, draws: 10, seed: 1 };
  const rival = sparseBayesianFactors(data, { ...short, prior: { share: [0.5, 0.3] }, compare: [1, 3] }).comparison[2];
  expect(rival).toEqual(sparseBayesianFactors(data, { ...short, prior: { share: [0.5, 0.3, 0.3] } }).comparison[0]);
  const onProgress = () => expect.unreachable();
  assertFails(() => sparseBayesianFactors(data, { factors: 2, compare: [8], onProgress }), "too-many-factors");
});
