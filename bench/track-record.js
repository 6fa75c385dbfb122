// Prints the table of docs/backtests.md: nowcasts of US GDP at the quarter's end. DynamicFactorMQ takes most of the time.
import { usEconomy } from "../dist/datasets.mjs";
import { backtest, getSeries, slice } from "../dist/index.mjs";
import { readPanel } from "../dist/io.mjs";
import { blocksOf, peerNowcasts } from "./cases/backtest.js";
import { sharedFile } from "./measure.js";

const read = (path) => readPanel(sharedFile(path));
/** The peer needs the same series at every origin. */
const complete = (series) => slice(series, { from: "1985", to: "2003" }).values.some(Number.isFinite);
const fred = [
  ...(await read("fred-md/2025-01.csv")).series.filter(complete),
  getSeries(await read("fred-qd/2025-01.csv"), "GDPC1"),
];

const SETS = [
  {
    name: "Built-in",
    data: usEconomy(),
    factors: blocksOf(usEconomy()),
    more: { "three common factors": { model: "factor", factors: 3 } },
  },
  { name: "FRED-MD", data: fred, factors: 4, more: {} },
];

console.log(
  "| Data | Quarters | Model | RMSE | Against AR(1) | p-value | 90% coverage |\n|---|---|---|--:|--:|--:|--:|",
);
for (const { name, data, factors, more } of SETS.filter(({ name }) => name.includes(process.argv[2] ?? ""))) {
  for (const span of [{ from: "1995Q1", to: "2004Q4" }, { from: "2005Q1", to: "2019Q4" }, { from: "2020Q1" }]) {
    const options = {
      ...span,
      ahead: 0,
      sampleFrom: "1985",
      publicationLags: { GDPC1: 1 },
      level: 0.9,
      annualize: true,
    };
    const models = { default: "factor", ...more, bridge: "bridge" };
    if (span.from >= "2005") {
      const { byOrigin } = peerNowcasts(data, options, {
        keeps: (origin) => origin.slice(5) % 3 === 0,
        factors,
        refitEvery: 4,
      });
      models.DynamicFactorMQ = (_, { origin, periods }) => periods.map(() => byOrigin.get(origin) ?? Number.NaN);
    }
    const { scores, forecasts } = backtest(data, { ...options, models });
    const yearly = models.DynamicFactorMQ
      ? backtest(data, { ...options, models: { "default, refitted yearly": "factor" }, refitEvery: 12 }).scores.filter(
          ({ model }) => model !== "ar",
        )
      : [];
    for (const score of [...scores, ...yearly].filter(({ horizon }) => horizon === 0)) {
      const { model, rootMeanSquaredError, relativeRmse = 1, dieboldMariano, coverage } = score;
      const cells = [
        rootMeanSquaredError.toFixed(2),
        relativeRmse.toFixed(2),
        dieboldMariano?.pValue.toFixed(2) ?? "",
        `${Math.round(100 * coverage)}%`,
      ];
      console.log(
        `| ${[name, `${span.from}-${forecasts.at(-1).period}`, model === "ar" ? "AR(1)" : model, ...cells].join(" | ")} |`,
      );
    }
  }
}
