// How often the tests err at their defaults in short samples. Few draws give a bootstrap the same size as many.
import { describe, expect, test } from "vitest";
import {
  bootstrapRank,
  engleGranger,
  jackknifeRank,
  johansen,
  penalizedRank,
  shinTest,
  unitRootTest,
} from "../../bindings/index.ts";
import { cumulate, range } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { named } from "../support/slow-vecm.ts";

const PERIODS = 50;

function autoregressive(random, root) {
  let last = 0;
  return random
    .vector(PERIODS + 20)
    .map((shock) => (last = root * last + shock))
    .slice(20);
}

const walkOf = (random, { root = 0, drift = 0 }) =>
  cumulate(autoregressive(random, root)).map((value, t) => 900 + value + drift * t);

function shareOf(trials, happens) {
  const random = generator(1);
  return range(trials).filter((seed) => happens(random, { draws: 39, seed })).length / trials;
}

describe.each([
  ["no drift", {}],
  ["a weak drift", { drift: 0.25 }],
  ["a drift and autocorrelated changes", { drift: 1, root: 0.5 }],
])("independent walks with %s", (_, design) => {
  const walks = (random, count) => named(range(count).map(() => walkOf(random, design)));

  test.each([
    ["ADF with a trend", (random, draws) => unitRootTest(walkOf(random, design), { deterministic: "trend", ...draws })],
    ["DF-GLS", (random, draws) => unitRootTest(walkOf(random, design), { method: "df-gls", ...draws })],
    ["Engle-Granger", (random, draws) => engleGranger(walks(random, 2), draws)],
  ])("%s rejects about 5% of the time", (__, run) => {
    // These bounds are 3% and 7.5%, less and plus a standard error. The asymptotic tests reject over 11%.
    const share = shareOf(800, (random, draws) => run(random, draws).pValue <= 0.05);
    expect(share).toBeGreaterThan(0.024);
    expect(share).toBeLessThan(0.084);
  });

  test.each([
    ["bootstrapRank", 0.1, bootstrapRank],
    ["jackknifeRank", 0.1, (data) => jackknifeRank(data)],
    ["penalizedRank", 0.15, (data) => penalizedRank(data)],
  ])("%s finds a relation in a share of at most %f", (__, bound, run) => {
    const trials = 200;
    const standardError = Math.sqrt((bound * (1 - bound)) / trials);
    expect(shareOf(trials, (random, draws) => run(walks(random, 3), draws).rank > 0)).toBeLessThan(
      bound + standardError,
    );
  });
});

function related(random) {
  const x = walkOf(random, { drift: 0.5 });
  return { y: autoregressive(random, 0).map((error, t) => error + x[t]), x };
}

test("Shin's test by IM-OLS keeps its size with a drifting regressor far from zero", () => {
  expect(
    shareOf(400, (random, draws) => shinTest(related(random), { method: "im-ols", ...draws }).pValue <= 0.05),
  ).toBeLessThan(0.085);
});

test("the tests find what is there", () => {
  expect(
    shareOf(200, (random, draws) => unitRootTest(autoregressive(random, 0.5), draws).pValue <= 0.05),
  ).toBeGreaterThan(0.5);
  expect(
    shareOf(200, (random, draws) => johansen(related(random), { correction: "bootstrap", ...draws }).rank === 1),
  ).toBeGreaterThan(0.7);
  expect(shareOf(200, (random) => penalizedRank(related(random)).rank === 1)).toBeGreaterThan(0.7);
});

test("bootstrapRank says when its asymptotic p-values come from a simulated limit", () => {
  const { warnings } = bootstrapRank(named(generator(2).matrix(31, 200).map(cumulate)), {
    lags: 1,
    draws: 19,
    seed: 1,
  });
  expect(warnings.join()).toMatch(/critical values were simulated/);
});
