import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { iv, ivConfidenceSet, ivTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ascending, centered, minus, multipliersDrawn, positionsDrawn, regress } from "../../support/regression.ts";
import { simulateIv, slowDraws, slowFit, slowStatistic } from "../../support/slow-iv.ts";

const SCHEMES = ["wre", "wrec", "wrr", "wur", "re", "rec", "rr", "ur", "pairs", "standard", "mre", "mre-unrestricted"];
const SIGNED = ["t", "robust-t", "corrected-t", "estimate"];
const estimatorFor = (statistic, scheme) =>
  statistic === "corrected-t" || /mre|standard/.test(scheme) ? "liml" : "2sls";

function assertMatchesSlow({ model, data, columns }, options, value, beta, contrast = [1]) {
  const { scheme, weights = "rademacher" } = options;
  const found = ivTest(data, {
    ...columns,
    ...options,
    ...(options.statistic !== "sargan" && { value }),
    draws: 4,
    seed: 9,
  });
  const slow = { ...options, contrast, wholeNull: model.x.length === 1 || Array.isArray(value) };
  const resamples = scheme.startsWith("w")
    ? multipliersDrawn(model.y.length, 4, 9, weights)
    : positionsDrawn(model.y.length, 4, 9);
  assertClose(found.statistic, slowStatistic(model, slow, beta), 1e-9);
  assertClose(found.replicates, slowDraws(model, slow, beta, resamples), 1e-8);
}

describe("each draw equals building its data and fitting them", () => {
  const one = simulateIv(generator(1));
  const cases = SCHEMES.flatMap((scheme) =>
    [...SIGNED, ...(scheme === "pairs" ? [] : ["anderson-rubin", "kleibergen"])].map((statistic) => [
      statistic,
      scheme,
    ]),
  );

  test.each([...cases, ["sargan", "wur"], ["sargan", "ur"]])("%s by %s", (statistic, scheme) => {
    assertMatchesSlow(one, { statistic, scheme, estimator: estimatorFor(statistic, scheme) }, 0.3, [0.3]);
  });

  test.each(["mammen", "normal"])("with %s weights, Fuller's estimator and no constant", (weights) => {
    const sample = simulateIv(generator(2), { constant: false, n: 130, instruments: 14 });
    for (const scheme of ["wre", "re", "mre"])
      for (const statistic of SIGNED)
        assertMatchesSlow(sample, { statistic, scheme, weights, estimator: "fuller" }, -1, [-1]);
  });

  test("with so many instruments that the sign tables take several passes", () => {
    assertMatchesSlow(
      simulateIv(generator(2), { n: 128, instruments: 29 }),
      { statistic: "kleibergen", scheme: "wre", estimator: "2sls" },
      1,
      [1],
    );
  });

  const two = simulateIv(generator(3), { endogenous: 2, instruments: 5, strength: 0.7 });

  test.each(["pairs", "ur", "rr", "re", "wre"])("one of two coefficients by %s", (scheme) => {
    const { model } = two;
    const [free] = slowFit({ ...model, y: minus(model.y, model.x[1], 0.2), x: [model.x[0]] }).b;
    for (const statistic of ["t", "robust-t"])
      assertMatchesSlow(two, { statistic, scheme, estimator: "2sls", contrast: "x1" }, 0.2, [free, 0.2], [0, 1]);
  });

  test.each([
    ["corrected-t", "mre"],
    ["estimate", "mre-unrestricted"],
    ["corrected-t", "re"],
    ["anderson-rubin", "wre"],
    ["kleibergen", "wre"],
  ])("both coefficients, with %s by %s", (statistic, scheme) => {
    assertMatchesSlow(
      two,
      { statistic, scheme, estimator: estimatorFor(statistic, scheme), contrast: [1, -2] },
      [0.4, 0.7],
      [0.4, 0.7],
      [1, -2],
    );
  });
});

test("p-values count the draws in the right tails", () => {
  const { data, columns } = simulateIv(generator(4));
  const run = (options) => ivTest(data, { ...columns, value: 0.9, draws: 199, seed: 1, ...options });
  const share = ({ replicates, statistic }, extreme) =>
    (1 + replicates.filter((draw) => extreme(draw, statistic)).length) / 200;
  const [equal, symmetric, upper] = [run({ statistic: "t" }), run({ statistic: "t", tails: "symmetric" }), run()];
  expect(equal.pValue).toBe(
    2 *
      Math.min(
        share(equal, (a, b) => a >= b),
        share(equal, (a, b) => a <= b),
      ),
  );
  expect(symmetric.pValue).toBe(share(symmetric, (a, b) => Math.abs(a) >= Math.abs(b)));
  expect(upper.pValue).toBe(share(upper, (a, b) => a >= b));
  expect(run({ draws: 0 })).toMatchObject({ pValue: upper.asymptoticPValue, draws: 0 });
});

test("with one instrument, Kleibergen's statistic is Anderson and Rubin's", () => {
  const { data, columns } = simulateIv(generator(5), { instruments: 1 });
  const run = (statistic) => ivTest(data, { ...columns, statistic, draws: 19, seed: 1 }).replicates;
  assertClose(run("kleibergen"), run("anderson-rubin"), 1e-10);
});

test("units, offsets and exogenous effects change no statistic", () => {
  const { data, columns } = simulateIv(generator(6), { endogenous: 2, strength: 0.4 });
  const run = (table, value, statistic) =>
    ivTest(table, { ...columns, value, statistic, draws: 19, seed: 1 }).replicates;
  const power = fc.integer({ min: -8, max: 12 }).map((exponent) => 10 ** exponent);
  const property = fc.property(
    power,
    power,
    fc.constantFrom("robust-t", "kleibergen", "corrected-t"),
    (a, b, statistic) => {
      const moved = {
        ...data,
        y: data.y.map((v, t) => a * (v + 1e5 + 30 * data.control[t])),
        x0: data.x0.map((v) => b * v),
        w1: data.w1.map((v) => b * (v - 1e4)),
      };
      assertClose(run(moved, [(0.3 * a) / b, 0.6 * a], statistic), run(data, [0.3, 0.6], statistic), 1e-7);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 30 });
});

describe("confidence sets", () => {
  const inside = (intervals, value) => intervals.some(([lower, upper]) => lower <= value && value <= upper);

  test.each([
    ["anderson-rubin", "wre", 0.5],
    ["anderson-rubin", "rr", 0.15],
    ["kleibergen", "wre", 0.5],
    ["t", "rec", 0.8],
    ["t", "wre", 0.2],
    ["robust-t", "wre", 0.8],
    ["robust-t", "pairs", 0.8],
    ["corrected-t", "mre", 0.8],
    ["estimate", "mre", 0.8],
    ["corrected-t", "standard", 0.8],
  ])("of %s by %s hold the values that the test accepts, at strength %f", (statistic, scheme, strength) => {
    const { data, columns } = simulateIv(generator(7), { strength });
    const options = { ...columns, statistic, scheme, draws: 699, seed: 2 };
    const { intervals, asymptoticIntervals } = ivConfidenceSet(data, { ...options, level: 0.9 });
    const ends = [...intervals, ...asymptoticIntervals].flat().filter(Number.isFinite);
    expect(ends.length).toBeGreaterThan(0);
    for (const value of [
      ...ends.flatMap((end) => [-1, 1].map((side) => end + side * 3e-6 * (1 + Math.abs(end)))),
      -500,
      -3,
      -1,
      0,
      0.5,
      1,
      2,
      5,
      500,
    ]) {
      const { pValue, asymptoticPValue } = ivTest(data, { ...options, value });
      expect([inside(intervals, value), inside(asymptoticIntervals, value)], `at ${value}`).toEqual([
        pValue > 0.1,
        asymptoticPValue > 0.1,
      ]);
    }
  });

  test("for one of two coefficients too", () => {
    const { data, columns } = simulateIv(generator(8), { endogenous: 2, strength: 1.2, n: 150 });
    for (const statistic of ["t", "robust-t"]) {
      const options = { ...columns, contrast: "x1", statistic, draws: 199, seed: 1 };
      const [[lower, upper]] = ivConfidenceSet(data, options).intervals;
      expect(
        [lower - 1e-5, lower + 1e-6, upper - 1e-6, upper + 1e-5].map(
          (value) => ivTest(data, { ...options, value }).pValue > 0.05,
        ),
      ).toEqual([false, true, true, false]);
    }
  });

  test("the asymptotic Anderson-Rubin set solves its quadratic: bounded, two rays, the line or empty", () => {
    const shapes = new Set();
    for (const seed of range(60)) {
      const { model, data, columns } = simulateIv(generator(seed), {
        strength: [0, 0.3, 3][seed % 3],
        instruments: 2,
        n: 66,
      });
      // The 70% point of F(2, 62) has a closed form.
      const bound = 0.3 ** (-2 / 62) - 1;
      const form = (a, b) =>
        dot(regress(model.z, a).residuals, b) - (1 + bound) * dot(regress([...model.z, ...model.w], a).residuals, b);
      const [a, b, c] = [form(data.x0, data.x0), form(data.x0, data.y), form(data.y, data.y)];
      const [low, high] = ascending([-1, 1].map((sign) => (b + sign * Math.sqrt(b * b - a * c)) / a));
      const real = b * b > a * c;
      const expected =
        a > 0
          ? real
            ? [[low, high]]
            : []
          : real
            ? [
                [-Infinity, low],
                [high, Infinity],
              ]
            : [[-Infinity, Infinity]];
      const found = ivConfidenceSet(data, { ...columns, draws: 0, level: 0.7 });
      assertClose(found.intervals, expected, 1e-8);
      expect(found.warnings.length).toBe(Number(a < 0 || !real));
      shapes.add(`${a > 0} ${real}`);
    }
    expect(shapes.size).toBe(4);
  });

  test("with no null imposed they are percentile-t intervals, and the draws' variance gives a normal one", () => {
    const { data, columns } = simulateIv(generator(9), { strength: 1 });
    const options = { ...columns, statistic: "t", scheme: "ur", draws: 199, seed: 1 };
    const { replicates, estimate, standardError } = ivTest(data, options);
    assertClose(
      ivConfidenceSet(data, options).intervals,
      [194, 4].map((at) => estimate - standardError * ascending(replicates)[at]),
      1e-9,
    );
    const raw = { ...options, statistic: "estimate", scheme: "mre-unrestricted" };
    const gaps = centered([...ivTest(data, raw).replicates]);
    const liml = iv(data, { ...columns, estimator: "liml" }).coefficients[1].estimate;
    assertClose(
      ivConfidenceSet(data, raw).varianceInterval,
      [-1, 1].map((side) => liml + side * 1.959963984540054 * Math.sqrt(dot(gaps, gaps) / 198)),
      1e-10,
    );
  });
});

test("a pairs draw that loses a dummy instrument still has a statistic", () => {
  const { data, columns } = simulateIv(generator(10));
  const found = ivTest(
    { ...data, w3: range(67).map((t) => Number(t === 5)) },
    { ...columns, statistic: "t", scheme: "pairs", draws: 99, seed: 1 },
  );
  expect([found.failedDraws, found.replicates.every(Number.isFinite)]).toEqual([0, true]);
});

test("the modified bootstrap warns when it finds no strength", () => {
  const { model, data, columns } = simulateIv(generator(11), { instruments: 10 });
  const x0 = minus(regress([...model.z, ...model.w], data.x0).residuals, data.w0, 0.01);
  const y = minus(regress([...model.z, ...model.w], data.y).residuals, data.w1, 0.01);
  expect(ivTest({ ...data, x0, y }, { ...columns, scheme: "mre", draws: 19 }).warnings).toEqual([
    expect.stringContaining("no strength"),
  ]);
});

test("choices that do not go together are refused", () => {
  const { data, columns } = simulateIv(generator(12), { endogenous: 2 });
  const fails = (options, message) =>
    assertFails(() => ivTest(data, { ...columns, ...options }), "invalid-option", message);
  fails({ statistic: "anderson-rubin" }, /all endogenous/);
  fails({ statistic: "kleibergen", scheme: "pairs", value: [0, 0] }, /pairs/);
  fails({ scheme: "wrec" }, /one endogenous/);
  fails({ scheme: "mre" }, /mre-unrestricted/);
  fails({ statistic: "corrected-t", estimator: "2sls" }, /LIML/);
  fails({ value: [1] }, /each endogenous/);
  fails({ contrast: "x2" }, /no endogenous regressor/);
  fails({ statistic: "sargan", instruments: ["w0", "w1"] }, /more instruments/);
  assertFails(() => ivConfidenceSet(data, { ...columns, draws: 19 }), "invalid-option", /at least 39/);
});
