import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ivTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { minus, multipliersDrawn, positionsDrawn, regress } from "../../support/regression.ts";
import { simulateIv, slowDraws, slowFit, slowStatistic } from "../../support/slow-iv.ts";

const SCHEMES = ["wre", "wrec", "wrr", "wur", "re", "rec", "rr", "ur", "pairs", "standard", "mre", "mre-unrestricted"];
const SIGNED = ["t", "robust-t", "corrected-t", "estimate"];
const estimatorFor = (statistic, scheme) =>
  statistic === "corrected-t" || /mre|standard/.test(scheme) ? "liml" : "2sls";

function assertMatchesSlow({ model, data, columns }, options, value, beta, contrast = [1]) {
  const { scheme, weights = "rademacher" } = options;
  const result = ivTest(data, {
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
  assertClose(result.statistic, slowStatistic(model, slow, beta), 1e-9);
  assertClose(result.replicates, slowDraws(model, slow, beta, resamples), 1e-8);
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

test("a pairs draw that loses a dummy instrument still has a statistic", () => {
  const { data, columns } = simulateIv(generator(10));
  const result = ivTest(
    { ...data, w3: range(67).map((t) => Number(t === 5)) },
    { ...columns, statistic: "t", scheme: "pairs", draws: 99, seed: 1 },
  );
  expect([result.failedDraws, result.replicates.every(Number.isFinite)]).toEqual([0, true]);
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
});
