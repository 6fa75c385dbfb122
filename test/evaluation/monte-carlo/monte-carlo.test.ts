import { expect, test } from "vitest";
import { DataError, monteCarlo, ols } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";

test("an exact t test has its size, power, coverage and error, within the stated errors", () => {
  const trial = (random, { truth }) => {
    const [coefficient] = ols({ y: random.normals(16).map((value) => value + truth) }, { outcome: "y" }).coefficients;
    return { t: coefficient, mean: { ...coefficient, truth }, positive: coefficient.estimate > 0 };
  };
  const { figures } = monteCarlo({ trial }, { trials: 2000, seed: 1, cases: [{ truth: 0 }, { truth: 0.5 }] });
  // The power is R's power.t.test(16, 0.5, type = "one.sample", strict = TRUE). The length is 2 t(15) c4(16) / 4.
  const shared = [0, 0.25, 0.95, (2 * 2.13145 * 0.98348) / 4];
  const exact = [0.05, ...shared, 0.5, 0.46487, ...shared, 0.97725];
  expect(figures.slice(0, 6).map(({ measure }) => measure)).toEqual([
    "rejection-rate",
    "bias",
    "rmse",
    "coverage",
    "length",
    "share",
  ]);
  assertClose(
    figures.map(({ estimate, standardError }, k) => (estimate - exact[k]) / standardError),
    exact.map(() => 0),
    3.5,
    1,
  );
  const errors = [Math.sqrt(0.05 * 0.95), 0.25, 0.25 / Math.SQRT2].map((deviation) => deviation / Math.sqrt(2000));
  assertClose(
    errors.map((error, k) => figures[k].standardError / error),
    [1, 1, 1],
    0.15,
  );
});

test("a failed sample stops the study and says where, or is drawn again and counted", () => {
  const trial = (random) => {
    const x = random.uniform();
    if (x < 0.25) throw new DataError("collinear", "too small");
    return { x: x < 0.5 ? Number.NaN : x };
  };
  assertFails(
    () => monteCarlo({ trial: (random) => ({ x: random.trial === 4 ? Number.NaN : 1 }) }, { seed: 5 }),
    "failed-draws",
    /Trial 4, with the seed 5: "x"/,
  );
  const study = monteCarlo({ trial }, { seed: 1, redraw: true });
  assertClose([study.figures[0].estimate, study.failedDraws / 1000], [0.75, 1], 0.15, 1);
  expect(study.warnings).toHaveLength(1);
  assertFails(() => monteCarlo({ trial: () => null.x }, { redraw: true }), "callback-failed", /Trial 0.*TypeError/);
  assertFails(() => monteCarlo({ trial: ({ trial }) => ({ [trial < 2 ? "a" : "b"]: 1 }) }), "shape-mismatch");
  assertFails(() => monteCarlo({ trial: async () => ({ a: 1 }) }), "invalid-data", /promise/);
  assertFails(() => monteCarlo({ trial: () => ({ a: "1" }) }), "invalid-data", /"a"/);
  assertFails(() => monteCarlo({ module: "file:///design.js" }), "invalid-option", /pool/);
});
