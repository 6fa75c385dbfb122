import { expect, test } from "vitest";
import { favar, forecast, impulseResponse, ols } from "../../../bindings/index.ts";
import { cholesky } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { identity, invert, plus, scaled, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { data, MODEL, pathsOf, rate, slowFavar, T, x } from "./slow-favar.ts";

const slow = slowFavar(x, rate);

test("the three schemes make their own effects triangular, in either direction", () => {
  const longRun = times(slow.anchors, invert(plus(identity(3), slow.slopes, -1)).inverse);
  assertClose(favar(data, MODEL).impact, slow.impactFor(slow.anchors), 1e-9);
  assertClose(favar(data, { ...MODEL, identification: "long-run" }).impact, slow.impactFor(longRun), 1e-9);
  assertClose(
    favar(data, { ...MODEL, triangle: "upper" }).impact,
    slow.impactFor(slow.anchors.toReversed()).map((row) => row.reverse()),
    1e-9,
  );
  const recursive = favar(data, { ...MODEL, anchors: undefined, identification: "recursive" });
  assertClose(recursive.impact.flat().map(Math.abs), cholesky(slow.covariance).flat().map(Math.abs), 1e-9);
  const effects = transpose(times(recursive.loadings, recursive.impact)).slice(0, 2);
  expect(effects.map((row) => Math.max(...row) > -Math.min(...row))).toEqual([true, true]);
});

test("a named sign flips its shock at every horizon", () => {
  const [plain, flipped] = [[], [{ shock: "y1", series: "y1", sign: -1 }]].map((signs) =>
    pathsOf(impulseResponse(favar(data, { ...MODEL, signs }), { shocks: "y1", draws: 0 })),
  );
  assertClose(flipped, scaled(plain, -1), 1e-14);
  assertFails(
    () => favar(data, { ...MODEL, signs: [{ shock: "rate", series: "y3", sign: 1 }] }),
    "invalid-option",
    /does not move "y3"/,
  );
});

test("anchors that move alike bring a warning or an error", () => {
  const near = x[2].map((value, t) => value + 0.01 * x[0][t]);
  expect(favar({ ...data, y1: near }, MODEL).warnings.join()).toMatch(/weakly identified/);
  expect(favar({ ...data, y1: generator(9).vector(T) }, MODEL).warnings.join()).toMatch(/under a tenth of "y1"/);
  assertFails(() => favar({ ...data, y1: x[2] }, MODEL), "not-identified", /"y3", "y1"/);
  assertFails(() => favar(data, { ...MODEL, anchors: "y1" }), "invalid-option", /2 series/);
  assertFails(() => favar({ ...data, rate: rate.with(3, null) }, MODEL), "missing-value", /"rate"/);
  assertFails(() => impulseResponse(favar(data, MODEL), { shocks: "y2" }), "unknown-series", /no shock/);
});

test("a fit's warnings carry over to its forecasts and responses", () => {
  const fit = favar({ ...data, y1: generator(9).vector(T) }, MODEL);
  expect(fit.warnings[0]).toMatch(/weakly identified/);
  expect([forecast(fit).warnings, impulseResponse(fit, { draws: 0 }).warnings]).toEqual([fit.warnings, fit.warnings]);
});

test("with own lags, the explained share is the R-squared of the series' equation", () => {
  const fit = favar(data, { ...MODEL, ownLags: 2 });
  const y = fit.data.series[0].values;
  const factors = Object.fromEntries(fit.factors.series.map(({ name, values }) => [name, values.slice(2)]));
  const equation = ols({ y: y.slice(2), first: y.slice(1, -1), second: y.slice(0, -2), ...factors }, { outcome: "y" });
  assertClose(fit.explained[0], equation.rSquared, 1e-10);
});
