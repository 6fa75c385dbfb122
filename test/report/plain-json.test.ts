// A result that went through plain JSON is either as good as before, or refused with a pointer to `save`.
import { expect, test } from "vitest";
import * as econ from "../../bindings/index.ts";
import { contents, load, regressionTable, save, summary, tidy, toJson } from "../../bindings/report/index.ts";
import { exampleResults, vintage } from "./results.ts";

const throughJson = (value) => JSON.parse(JSON.stringify(value));
const results = exampleResults("").map((result) => [result.kind, result]);
const later = vintage("current");

const VERBS = {
  summary,
  contents,
  toJson,
  csv: (result) => contents(result).tables.map((table) => tidy(result, { table, format: "csv" })),
  save: (result) => summary(load(save(result))),
  regressionTable: (result) => regressionTable([result]),
  forecast: (result) => econ.forecast(result),
  impulseResponse: (result) => econ.impulseResponse(result, { horizon: 2, draws: 0, seed: 1 }),
  update: (result) => econ.update(result, result.data ?? result.model?.data ?? later),
  news: (result) => econ.news(result, result),
  nowcast: (result) => result.kind === "dynamic-factor-model" && econ.nowcast(result),
  predict: (result) => econ.predict(result, { a: [1], b: [2], c: [3], d: [4] }),
  waldTest: (result) => econ.waldTest(result, { restrictions: "b = 0" }),
  grangerTest: (result) => econ.grangerTest(result, { cause: "a" }),
};

function attempt(verb, result) {
  try {
    return { value: verb(result) };
  } catch (error) {
    expect(error).toBeInstanceOf(econ.EconwasmError);
    return { error };
  }
}

test.each(results)("no verb is misled by a %s that went through JSON", (_, result) => {
  for (const [name, verb] of Object.entries(VERBS)) {
    const usual = attempt(verb, result);
    if (usual.error) continue;
    for (const form of [throughJson(result), toJson(result)]) {
      const { value, error } = attempt(verb, form);
      if (error) expect(error.message, name).toMatch(/save and load/);
      else expect(value, name).toEqual(usual.value);
    }
  }
});

test.each(results)("the JSON form of a %s is unchanged by JSON", (_, result) => {
  expect(throughJson(toJson(result))).toStrictEqual(toJson(result));
});

test("the JSON form has arrays for series, null for NaN, text for infinities and no draws", () => {
  const filter = econ.kalmanFilter([null, 1], { system: { design: 1, transition: 1, stateCovariance: 1 } });
  expect(toJson(econ.createSeries([null, 2])).values).toEqual([null, 2]);
  expect(toJson(filter).filtered.standardErrors.series[0].values[0]).toBe("Infinity");
  const [, drawn] = results.find(([, result]) => "replicates" in result);
  expect(toJson(drawn)).not.toHaveProperty("replicates");
});

test("series that are named 0 and 1 are not taken for a flattened array", () => {
  const [, result] = results.find(([kind]) => kind === "wald-test");
  expect(summary({ ...result, names: ["0", "1"], byName: { 0: 1, 1: 2 } })).toBe(summary(result));
});
