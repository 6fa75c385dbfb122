import { describe, expect, test } from "vitest";
import { bootstrap, createSeries, ols } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ascending, centered, mean, multipliersDrawn, positionsDrawn, resamples } from "../../support/regression.ts";

const x = generator(1).vector(41).map(Math.exp);
const deviation = (values) => Math.sqrt(dot(centered([...values]), centered([...values])) / (values.length - 1));
const standardError = (values) => deviation(values) / Math.sqrt(values.length);
const persistent = (n, slope, seed) => {
  let value = 0;
  return generator(seed)
    .vector(n)
    .map((shock) => {
      value = slope * value + shock;
      return value;
    });
};

describe("multipliers", () => {
  test.each([
    ["rademacher", 0, 1, 2],
    ["normal", 0, 3, 131 * 2000],
    ["mammen", 1, 2, 2],
    ["webb", 0, 7 / 6, 6],
  ])("%s have their moments, and are independent", (weights, third, fourth, distinct) => {
    const draws = multipliersDrawn(131, 2000, 1, weights);
    const all = draws.flat();
    const within = (terms, expected) =>
      expect(Math.abs(mean(terms) - expected)).toBeLessThanOrEqual(4.5 * standardError(terms) + 1e-12);
    [0, 1, third, fourth].forEach(
      (moment, k) =>
        void within(
          all.map((v) => v ** (k + 1)),
          moment,
        ),
    );
    for (const gap of [1, 2, 64, 131])
      within(
        all.slice(gap).map((v, t) => v * all[t]),
        0,
      );
    for (const t of [0, 63, 64, 130])
      within(
        draws.map((v) => v[t]),
        0,
      );
    expect(new Set(all.map((v) => v.toFixed(13))).size).toBe(distinct);
  });

  test("block wild ones are constant within blocks; with a length of one, both dependent schemes are the wild one", () => {
    const [wild] = multipliersDrawn(10, 2, 3, "normal");
    const drawn = (scheme, blockLength) => multipliersDrawn(10, 2, 3, "normal", { scheme, blockLength })[0];
    assertClose(
      drawn("block-wild", 3),
      range(10).map((t) => wild[Math.floor(t / 3)]),
      1e-14,
    );
    assertClose([drawn("block-wild", 1), drawn("dependent-wild", 1)], [wild, wild], 1e-14);
  });

  test("dependent wild ones have Bartlett's correlations", () => {
    const draws = multipliersDrawn(12, 20_000, 1, "normal", { scheme: "dependent-wild", blockLength: 3.5 });
    for (const s of [0, 5]) {
      const moments = range(7).map((lag) => mean(draws.map((v) => v[s] * v[s + lag])));
      assertClose(
        moments,
        range(7).map((lag) => Math.max(0, 1 - lag / 3.5)),
        4.5 * Math.sqrt(2 / 20_000),
      );
    }
  });
});

describe("positions", () => {
  test.each(["iid", "block", "stationary"])("%s chooses every row equally often, at every place", (scheme) => {
    const draws = positionsDrawn(7, 7000, 1, { scheme, ...(scheme !== "iid" && { blockLength: 3 }) });
    const counts = range(7).flatMap((t) => range(7).map((row) => draws.filter((draw) => draw[t] === row).length));
    assertClose(
      counts,
      counts.map(() => 1000),
      4.5 * Math.sqrt((1000 * 6) / 7),
      1,
    );
  });

  test("blocks run on for their length, and stationary ones for that on average", () => {
    const continues = (draw) => range(199).map((t) => Number(draw[t + 1] === (draw[t] + 1) % 200));
    for (const draw of positionsDrawn(200, 5, 1, { scheme: "block", blockLength: 7 }))
      expect(continues(draw).filter((flag, t) => !flag && t % 7 !== 6)).toEqual([]);
    const steps = positionsDrawn(200, 500, 1, { scheme: "stationary", blockLength: 5 }).flatMap(continues);
    assertClose(mean(steps), 0.8 + 0.2 / 200, 4.5 * standardError(steps), 1);
  });

  test("clusters are drawn whole, or share a multiplier; columns stay together", () => {
    const data = { id: ["b", "a", "b", "c", "b", "a"], x: [1, 10, 2, 100, 3, 20], y: [-1, -10, -2, -100, -3, -20] };
    const members = { 1: [1, 2, 3], 10: [10, 20], 100: [100] };
    for (const sample of resamples(data, { cluster: "id", draws: 30, seed: 1 })) {
      const firsts = [...sample.x].filter((value) => value in members);
      expect(firsts.length).toBe(3);
      expect(sample).toEqual({
        x: Float64Array.from(firsts.flatMap((first) => members[first])),
        y: sample.x.map((value) => -value),
      });
    }
    for (const sample of resamples(data, { cluster: "id", scheme: "wild", weights: "normal", draws: 5, seed: 1 })) {
      const v = centered(data.x).map((gap, t) => (sample.x[t] - mean(data.x)) / gap);
      assertClose([v[2], v[4], v[5]], [v[0], v[0], v[1]], 1e-12);
    }
  });
});

test.each(["block", "stationary", "block-wild", "dependent-wild", "sieve"])(
  "%s recovers the long-run variance of an AR(1)",
  (scheme) => {
    const ratios = range(12).map((seed) => {
      const result = bootstrap(persistent(3000, 0.5, seed), { statistic: mean, scheme, draws: 199, seed });
      return result.coefficients[0].standardError * Math.sqrt(3000) * (1 - 0.5);
    });
    // Blocks of about 20 lose 3% of the standard error; ignoring the dependence would lose 42%.
    expect(mean(ratios)).toBeGreaterThan(0.97 - 4.5 * standardError(ratios));
    expect(mean(ratios)).toBeLessThan(1 + 4.5 * standardError(ratios));
    expect(standardError(ratios)).toBeLessThan(0.04);
  },
);

test("the sieve keeps a lead of one series over another, and the default block length is Andrews's", () => {
  const lead = persistent(2001, 0.3, 1);
  const noise = generator(2).vector(2000);
  const data = { lead: lead.slice(1), follower: noise.map((value, t) => 5 + value + lead[t]) };
  const moments = ({ lead: a, follower: b }) => [
    mean(b),
    dot(a.slice(0, -1), centered([...b]).slice(1)) / 2000,
    dot(a.slice(1), centered([...b]).slice(0, -1)) / 2000,
  ];
  for (const { bias, standardError: error } of bootstrap(data, {
    statistic: moments,
    scheme: "sieve",
    draws: 199,
    seed: 1,
  }).coefficients)
    expect(Math.abs(bias)).toBeLessThan(error);
  const { blockLength } = bootstrap(lead, { statistic: mean, scheme: "dependent-wild", draws: 39 });
  assertClose(blockLength, ols({ lead }, { outcome: "lead", covariance: "hac" }).errors.bandwidth, 1e-10);
});

test("the stationary scheme's default length is (2/3)^(1/3) of the bandwidth, and that of blocks is rounded", () => {
  const lengthOf = (scheme) =>
    bootstrap(persistent(500, 0.5, 1), { statistic: mean, scheme, draws: 39, seed: 1 }).blockLength;
  const bandwidth = lengthOf("dependent-wild");
  // The kernel holds the factor to four digits.
  assertClose(lengthOf("stationary"), Math.cbrt(2 / 3) * bandwidth, 5e-5);
  expect([lengthOf("block"), lengthOf("block-wild")]).toEqual([Math.round(bandwidth), Math.round(bandwidth)]);
});

describe("intervals and p-values", () => {
  const samples = resamples(x, { draws: 199, seed: 7 });
  const [estimate, error] = [mean(x), standardError(x)];
  const gaps = ascending(samples.map((sample) => mean(sample) - estimate));
  const ts = ascending(samples.map((sample) => (mean(sample) - estimate) / standardError(sample)));
  const around = (margin) => [estimate - margin, estimate + margin];
  const expected = {
    percentile: [estimate + gaps[9], estimate + gaps[189]],
    basic: [estimate - gaps[189], estimate - gaps[9]],
    "symmetric-basic": around(ascending(gaps.map(Math.abs))[179]),
    "equal-tailed-t": [estimate - error * ts[189], estimate - error * ts[9]],
    "symmetric-t": around(error * ascending(ts.map(Math.abs))[179]),
    normal: around(1.6448536269514722 * deviation(gaps)),
  };

  test.each(Object.keys(expected))(
    "%s is its definition, and its p-value crosses the significance at its ends",
    (interval) => {
      const at = (shift) =>
        bootstrap(x, {
          statistic: (sample) => mean(sample) - shift,
          standardError,
          interval,
          level: 0.9,
          draws: 199,
          seed: 7,
        }).coefficients[0];
      assertClose(at(0).interval, expected[interval], 1e-12);
      assertClose([at(0).bias, at(0).bootstrapStandardError], [mean(gaps), deviation(gaps)], 1e-12);
      const [lower, upper] = expected[interval];
      expect([lower - 1e-6, lower + 1e-6, upper - 1e-6, upper + 1e-6].map((value) => at(value).pValue > 0.1)).toEqual([
        false,
        true,
        true,
        false,
      ]);
    },
  );

  test("the simulation error is the spread of the p-value over seeds", () => {
    const coefficients = range(300).map(
      (seed) =>
        bootstrap(x, { statistic: (sample) => mean(sample) - estimate + error, draws: 99, seed }).coefficients[0],
    );
    assertClose(
      deviation(coefficients.map(({ pValue }) => pValue)),
      mean(coefficients.map(({ simulationError }) => simulationError)),
      4.5 / Math.sqrt(600),
    );
  });
});

test("a seed repeats a run, more draws extend it, and a run with no seed records one", () => {
  const run = (options) => bootstrap(x, { statistic: mean, ...options });
  const first = run({ draws: 99 });
  expect(run({ draws: 99, seed: first.seed })).toEqual(first);
  expect(run({ draws: 3000, seed: first.seed }).replicates[0].subarray(0, 99)).toEqual(first.replicates[0]);
  expect(
    run({ draws: 99, seed: first.seed + 1 }).replicates[0].filter((value) => first.replicates[0].includes(value))
      .length,
  ).toBe(0);
});

test("failed draws are counted and drawn again, unless nearly all fail", () => {
  let refused = 0;
  const picky = (sample) => (sample[0] > 3 && ++refused ? Number.NaN : sample[0]);
  const result = bootstrap([1, 2, 3, 4], { statistic: picky, draws: 999, seed: 1 });
  expect(result).toMatchObject({
    draws: 999,
    failedDraws: refused,
    warnings: [expect.stringContaining(`${refused} draws failed`)],
  });
  expect(Math.max(...result.replicates[0])).toBe(3);
  assertFails(() => bootstrap(x, { statistic: (sample) => (sum(sample) === sum(x) ? 1 : Number.NaN) }), "failed-draws");
});

test("a statistic may name its numbers, sort its sample, call the library or throw", () => {
  const copy = [...x];
  const result = bootstrap(createSeries(x), {
    statistic: (sample) => ({
      median: sample.sort()[20],
      mean: ols({ sample }, { outcome: "sample" }).coefficients[0].estimate,
    }),
    draws: 39,
    seed: 1,
  });
  expect(result.coefficients.map(({ name }) => name)).toEqual(["median", "mean"]);
  assertClose(result.replicates[1], resamples(x, { draws: 39, seed: 1 }).map(mean), 1e-13);
  expect(x).toEqual(copy);
  let calls = 0;
  expect(() => bootstrap(x, { statistic: () => (++calls > 5 ? JSON.parse("{") : 1) })).toThrow(SyntaxError);
});

test("progress counts up to the draws, and a signal cancels", () => {
  const seen = [];
  bootstrap(x, { statistic: mean, draws: 999, onProgress: (progress) => seen.push(progress) });
  expect(seen.at(-1)).toEqual({ completed: 999, total: 999 });
  const controller = new AbortController();
  assertFails(
    () => bootstrap(x, { statistic: mean, signal: controller.signal, onProgress: () => controller.abort() }),
    "canceled",
  );
});

test("bad input is refused", () => {
  const fails = (data, options, ...error) =>
    assertFails(() => bootstrap(data, { statistic: mean, ...options }), ...error);
  fails([1, null, 3], {}, "missing-value", /row 2/);
  fails([1], {}, "too-few-rows");
  fails(x, { interval: "symmetric-t" }, "missing-option", /standardError/);
  fails(x, { draws: 20 }, "invalid-option", /at least 39/);
  fails(x, { blockLength: 3 }, "invalid-option", /blocks/);
  fails(x, { scheme: "block", blockLength: 30 }, "invalid-option", /half/);
  fails(x, { statistic: () => "1" }, "invalid-option", /must return/);
  fails(x, { statistic: async () => 1 }, "invalid-option", /promise/);
  fails(x, { statistic: () => Number.NaN }, "invalid-number");
  fails({ a: x, b: x }, { scheme: "sieve" }, "collinear", /"b".*"a"/);
});
