import { expect, test } from "vitest";
import { engine } from "../../../bindings/engine/kernels.ts";
import { normalScores } from "../../../bindings/evaluation/accuracy/density-scores.ts";
import { bsts, evaluateBsts, slice } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { calendar, data, quick } from "../../support/quarterly-target.ts";
import { generator } from "../../support/random.ts";
import { mean } from "../../support/regression.ts";

test("density scores have their definitions", () => {
  const draws = generator(6).vector(50);
  assertClose(
    engine.run((kernels) => kernels.rankedProbabilityScore(Float64Array.from(draws), 0.4)),
    mean(draws.map((a) => Math.abs(a - 0.4) - mean(draws.map((b) => Math.abs(a - b))) / 2)),
    1e-12,
  );
  assertClose(normalScores(0, 1, 0).crps, 0.2337, 1e-4, 1);
  assertClose(
    engine.run((kernels) => kernels.mixtureLogScore(Float64Array.of(0, 1), Float64Array.of(1, 2), 3)),
    Math.log((Math.exp(-4.5) + Math.exp(-0.5) / 2) / 2 / Math.sqrt(2 * Math.PI)),
    1e-12,
  );
});

test("scores improve with each publication that counts, and no nowcast sees later data", () => {
  const options = { ...quick, chains: 1, draws: 100, calendar, seasonallyAdjust: "m5", from: "2012" };
  const evaluation = evaluateBsts(data, options);
  for (const [key, sign] of [
    ["rootMeanSquaredError", 1],
    ["crps", 1],
    ["logScore", -1],
  ])
    expect(
      sign * (evaluation.vintages[3][key] - Math.min(evaluation.vintages[1][key], evaluation.benchmark[key])),
    ).toBeLessThan(0);
  const later = data.map((series) => ({
    ...series,
    values: series.values.map((value, t) => (t >= (series.name === "gdp" ? 48 : 147) ? value * 2 : value)),
  }));
  expect(evaluateBsts(slice(later, { to: "2012" }), options).nowcasts[0]).toEqual(evaluation.nowcasts[0]);
});

test("the warnings of the fits carry over, each kind once", () => {
  const spoiled = data.with(0, { ...data[0], values: data[0].values.with(57, 5000) });
  const options = { ...quick, draws: 10, burnIn: 0 };
  const { warnings } = evaluateBsts(spoiled, { ...options, from: "2014Q2" });
  const alone = bsts(spoiled.with(0, slice(spoiled[0], { to: "2014Q1" })), options);
  expect(warnings[0]).toContain(`2014Q2: ${alone.warnings[0]}`);
  expect(warnings.at(-1)).toMatch(/^For 2 of 3 periods, the first being 2014Q3: Extreme values: in 2014Q2/);
});
