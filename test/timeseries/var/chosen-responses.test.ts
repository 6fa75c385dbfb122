import { expect, test } from "vitest";
import { usMacro } from "../../../bindings/datasets/index.ts";
import {
  autoregression,
  forecast,
  getSeries,
  grangerTest,
  impulseResponse,
  selectSeries,
  transform,
  vecm,
  vectorAutoregression,
} from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { cumulate } from "../../support/matrix.ts";

const macro = usMacro();
const changed = (name, transformation) =>
  transform({ ...getSeries(macro, name), pendingTransformation: transformation });
const mixed = [
  changed("realgdp", "log-difference"),
  changed("cpi", "second-log-difference"),
  getSeries(macro, "tbilrate"),
];
const model = vectorAutoregression(mixed, { lags: 2 });
const levels = selectSeries(macro, ["realgdp", "realcons", "tbilrate"]);
const MODELS = [
  ["VAR", model],
  ["VECM", vecm(levels, { lags: 2, rank: 1 })],
];
const drawn = { horizon: 6, draws: 39, seed: 1 };

test.each(MODELS)("the chosen shocks of a %s have the paths that they have among all", (_, fit) => {
  const all = impulseResponse(fit, drawn);
  const chosen = impulseResponse(fit, { ...drawn, shocks: ["tbilrate", "realgdp"] });
  for (const part of ["responses", "varianceShares"])
    expect(chosen[part]).toEqual([...all[part].slice(6), ...all[part].slice(0, 3)]);
});

test.each(MODELS)("a size scales the shocks of a %s in every draw, and leaves their shares", (_, fit) => {
  const options = { ...drawn, shocks: "realgdp" };
  const [plain, sized] = [{}, { size: -0.5 }].map((size) => impulseResponse(fit, { ...options, ...size }));
  const [own] = sized.responses;
  expect([own.estimates[0], own.lower[0], own.upper[0]]).toEqual([-0.5, -0.5, -0.5]);
  const ratio = -0.5 / plain.responses[0].estimates[0];
  for (const [i, { estimates }] of plain.responses.entries())
    assertClose(
      sized.responses[i].estimates,
      estimates.map((value) => ratio * value),
      1e-12,
    );
  expect(sized.varianceShares).toEqual(plain.varianceShares);
});

test("the last recursive shock at the size 1 is a unit error, and has its standard errors and its bands", () => {
  for (const options of [drawn, { horizon: 6, draws: 0 }]) {
    const [sized, unit] = [{ size: 1 }, { identification: "unit" }].map((kind) =>
      impulseResponse(model, { ...options, ...kind, shocks: "tbilrate" }).responses.map(({ lower, upper }) => [
        lower,
        upper,
      ]),
    );
    assertClose(sized, unit, 1e-7);
  }
});

test("levels sum each series once for each of its differences, in the bands and the shares too", () => {
  const [plain, summed, inLevels] = [{}, { cumulative: true }, { levels: true }].map((options) =>
    impulseResponse(model, { ...drawn, ...options }),
  );
  for (const part of ["responses", "varianceShares"])
    expect([inLevels[part][0], inLevels[part][2]]).toEqual([summed[part][0], plain[part][2]]);
  assertClose(inLevels.responses[1].estimates, cumulate(cumulate(plain.responses[1].estimates)), 1e-12);
  expect([plain.cumulative, inLevels.cumulative]).toEqual([false, true]);
});

test("bad choices are refused by name", () => {
  assertFails(() => impulseResponse(model, { shocks: "tbillrate" }), "unknown-series", /"tbilrate"/);
  assertFails(() => impulseResponse(model, { shocks: [] }), "invalid-option");
  assertFails(() => impulseResponse(model, { size: 0 }), "invalid-option", /other than zero/);
  assertFails(() => impulseResponse(model, { levels: true, cumulative: true }), "invalid-option", /either/);
});

test("a fit's warnings carry over to its forecasts, responses and tests", () => {
  const system = vectorAutoregression(levels, { lags: 2 });
  const single = autoregression(getSeries(macro, "realgdp"), { lags: 2, draws: 0 });
  for (const fit of [system, single]) {
    expect(fit.warnings.join()).toMatch(/largest root/);
    expect([forecast(fit).warnings, impulseResponse(fit, { draws: 0 }).warnings]).toEqual([fit.warnings, fit.warnings]);
  }
  expect(grangerTest(system, { cause: "tbilrate" }).warnings).toEqual(system.warnings);
});
