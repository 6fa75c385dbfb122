// A quarterly target with a moving level, which depends on two months of ten monthly predictors.
import { createSeries } from "../../bindings/index.ts";
import { cumulate, range } from "./matrix.ts";
import { generator } from "./random.ts";

const random = generator(2);
export const monthly = range(10).map((i) =>
  createSeries(
    random.vector(183).map((value) => 100 + 5 * value),
    { name: `m${i}`, start: "2000-01" },
  ),
);
const signal = (k) => 0.4 * (monthly[0].values[3 * k + 1] - 100) - 0.3 * (monthly[1].values[3 * k + 2] - 100);
const level = cumulate(random.vector(61));
export const gdp = range(61).map((k) => 20 + 0.8 * level[k] + signal(k) + 0.3 * random.normal());
export const data = [createSeries(gdp.slice(0, 60), { name: "gdp", start: "2000Q1" }), ...monthly];
export const calendar = [
  { name: "early", series: ["m0", "m1"], month: 1 },
  { name: "middle", series: ["m0"], month: 2 },
  { name: "late", series: ["m1"], month: 3 },
];
export const quick = { target: "gdp", chains: 2, draws: 300, burnIn: 400, seed: 1 };
