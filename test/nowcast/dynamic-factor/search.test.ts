import { describe, expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { createSeries, dynamicFactorModel, forecast, news, nowcast, slice, update } from "../../../bindings/index.ts";
import { load, save, summary } from "../../../bindings/report/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { autoregress, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { example, ONE_FACTOR } from "./cases.ts";

describe("on the built-in data", () => {
  const [one, searched] = [1, undefined].map((starts) => nowcast(usEconomy(), { starts }));

  test("the search reaches the highest peak that random starts find, and one start stays on a lower one", () => {
    assertClose([one.model.logLikelihood, searched.model.logLikelihood], [-9464.5, -9403.6], 0.06, 1);
    assertClose([one.estimate, searched.estimate], [2.59, 1.11], 0.006, 1);
    expect(one).not.toHaveProperty("peaks");
  });

  test("each peak has the likelihood and the nowcast of its own parameters", () => {
    const { model } = searched;
    expect(model.peaks[0]).toEqual({
      logLikelihood: model.logLikelihood,
      floored: ["INDPRO"],
      parameters: model.parameters,
    });
    expect(searched.peaks.at(-1)).toEqual({ logLikelihood: one.model.logLikelihood, estimate: one.estimate });
    for (const [k, { parameters, logLikelihood }] of model.peaks.entries()) {
      const applied = update({ ...model, parameters, peaks: undefined }, usEconomy());
      assertClose(
        [applied.logLikelihood, nowcast(applied).estimate],
        [logLikelihood, searched.peaks[k].estimate],
        1e-5,
        1,
      );
    }
  });

  test("peaks of similar height that disagree are reported by all that follows from the fit", () => {
    const derived = [
      searched,
      nowcast(load(save(searched.model))),
      update(searched, usEconomy()),
      news(searched, usEconomy()),
    ];
    for (const { warnings } of derived) expect(warnings[0]).toMatch(/peaks within 15 points.* from 1\.11 to /);
    expect(forecast(searched, { horizon: 1 }).warnings[0]).toMatch(/other peaks .*"GDPC1"/);
    expect(summary(searched)).toMatch(/Peaks of the likelihood/);
    expect(nowcast(searched, { period: "2019Q4" }).warnings.join()).not.toMatch(/peaks/);
  });

  test("re-estimation searches as the fit did, unless it is told otherwise", () => {
    const reached = (starts) => update(one.model, usEconomy(), { reestimate: true, starts }).logLikelihood;
    assertClose([reached(), reached(24)], [one.model.logLikelihood, searched.model.logLikelihood], 1e-4, 1);
  });

  test("damaged peaks are refused", () => {
    const peaks = searched.model.peaks.map((peak) => ({ ...peak, parameters: { ...peak.parameters, variances: [1] } }));
    assertFails(() => nowcast({ ...searched.model, peaks }), "invalid-data", /"peaks"/);
  });
});

/** Ten series that share a weak factor, and others that are given. */
function withBroadFactor(random, others) {
  const broad = autoregress(random.vector(200), 0.5);
  const columns = [...range(10).map(() => broad.map((value) => 0.6 * value + random.normal())), ...others];
  return columns.map((values, i) => createSeries(values, { name: `x${i}`, start: "2000-01" }));
}

test.each([1, 2, 3])("a tight pair that the first component misses is found, in any order and units (%i)", (seed) => {
  const random = generator(seed);
  const shared = random.vector(200);
  const data = withBroadFactor(
    random,
    range(2).map(() => shared.map((value) => value + 0.05 * random.normal())),
  );
  const fit = dynamicFactorModel(data, { factors: 1 });
  // The pair's correlation of 0.9975 is worth -100 log(1 - 0.9975^2) = 530, and the broad factor about half of that.
  expect(fit.logLikelihood - dynamicFactorModel(data, { factors: 1, starts: 1 }).logLikelihood).toBeGreaterThan(100);
  expect(Math.min(...fit.parameters.loadings.slice(10).flat())).toBeGreaterThan(0.9);
  const changed = data.toReversed().map((one, j) => ({ ...one, values: one.values.map((x) => (j - 4.5) * x + j) }));
  assertClose(dynamicFactorModel(changed, { factors: 1 }).logLikelihood, fit.logLikelihood, 1e-4, 1);
});

test("the search passes over an exact identity, whose likelihood has no maximum", () => {
  const random = generator(1);
  const copied = random.vector(200);
  const data = withBroadFactor(random, [copied, copied]);
  const fit = dynamicFactorModel(data, { factors: 1 });
  expect(fit.parameters).toEqual(dynamicFactorModel(data, { factors: 1, starts: 1 }).parameters);
  expect(fit.warnings).toEqual([expect.stringMatching(/exact identity seems to hold among "x10", "x11"/)]);
});

test.each([1, 2, 3])(
  "where the model is true, the search keeps the first climb's bits and does not warn (%i)",
  (seed) => {
    const { data, options } = example(seed, ONE_FACTOR);
    const seen = [];
    const { model, warnings } = nowcast(data, { ...options, onProgress: (progress) => seen.push(progress) });
    const { peaks, ...rest } = model;
    expect({ ...rest, starts: 1 }).toEqual(dynamicFactorModel(data, { ...options, starts: 1 }));
    expect(warnings).toEqual([]);
    expect(seen.map(({ completed }) => completed)).toEqual(range(seen.length).map((k) => k + 1));
  },
);

describe("a series that is too short", () => {
  const { data } = example(6, ONE_FACTOR, 120);
  const adding = (values) => [createSeries(values, { name: "extra", start: "2000-01" }), data];

  test.each([[[1, 2, 3]], [[null, null]]])("is left out, with a warning that carries over (%j)", (values) => {
    const fit = nowcast(adding(values));
    expect([fit.estimate, fit.model.leftOut]).toEqual([nowcast(data).estimate, ["extra"]]);
    const derived = [fit, forecast(fit, { horizon: 1 }), update(fit, data), update(fit, data, { reestimate: true })];
    for (const { warnings } of derived) expect(warnings[0]).toMatch(/too few values.*"extra"/);
    expect(news(fit, nowcast(data)).warnings).toEqual([expect.stringMatching(/^In the previous fit: .*"extra"/)]);
  });

  test("leaves the blocks that list it, and a re-estimated model", () => {
    const blocks = [{ name: "some", series: ["extra", "m0", "m1"] }];
    expect(dynamicFactorModel(adding([1, 2, 3]), { factors: 1, blocks, starts: 1 }).blocks[1].series).toEqual([
      "m0",
      "m1",
    ]);
    const cut = data.series.with(0, slice(data.series[0], { to: "2000-03" }));
    expect(update(nowcast(data), cut, { reestimate: true }).estimate).toBe(nowcast(cut).estimate);
  });

  test("is refused if it is the target, or if no model would be left", () => {
    assertFails(() => nowcast(adding([1, 2, 3]), { target: "extra" }), "too-few-rows", /"extra" has 3 values/);
    assertFails(() => dynamicFactorModel(adding([1, 2, 3]).with(1, data.series[0])), "too-few-rows", /"extra"/);
  });
});
