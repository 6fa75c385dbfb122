import { aggregate, scoreEstimates, slice } from "econwasm";
import { cells, revised, sharedPanel } from "../experiment.js";
import { methods } from "../library.js";

const { commonTrendsTest, disaggregate, sutse } = methods;

async function load() {
  const [output, production] = slice(await sharedPanel("sutse-standin.csv"), { to: "1998Q4" }).series;
  return { output, production, annual: aggregate(output, { frequency: "annual", conversion: "sum" }) };
}

/** The paper concludes that SUTSE, at 0.517, beats every other method. */
const error = (label, figure, because) => revised({ label, figure, contrast: figure - 0.517, because });
const TABLE_3 = [
  [error("naive", "1.508"), { method: "uniform" }],
  [error("Boot, Feibes and Lisman", "0.793"), {}],
  [error("Stram and Wei", "0.822"), { method: "stram-wei" }],
  [error("Denton", "0.822"), { method: "denton" }, true],
  [error("Fernandez", "0.646"), { method: "fernandez" }, true],
  [error("Chow and Lin", "0.889", "the likelihood puts rho at its bound"), { method: "chow-lin" }, true],
  [error("Ginsburgh", "0.856", "the cause is unknown; the data have been revised"), { method: "ginsburgh" }, true],
  [error("Gomez", "0.562"), { method: "gomez" }, true],
];

export default {
  title: "Moauro and Savio (2001)",
  setup: `The paper's data are not printed. The stand-in is nonfarm business output and industrial production from 1947 to 1998, as revised up to
2022, so only figures that are free of scale compare.`,
  experiments: [
    {
      label: "Table 1, annual output",
      load,
      cells: cells(["DRW", "IRW, times 100", "RWD", "RW"], "0.670 1.888 0.220 0.843").map(revised),
      quick: 1,
      run: (_, { annual }) =>
        commonTrendsTest(annual).tests.map(({ statistic, trend }) => (trend === "smooth" ? 100 : 1) * statistic),
    },
    {
      label: "Table 3, root mean squared percent error",
      load,
      cells: [
        ...TABLE_3.map(([cell]) => cell),
        error("a structural model", "0.753"),
        { ...error("SUTSE", "0.517"), contrast: 0.562 - 0.517 },
      ],
      quick: 1,
      run: (_, { output, production, annual }) =>
        [
          ...TABLE_3.map(
            ([, options, related]) =>
              disaggregate(annual, {
                ...options,
                ...(related ? { indicators: production } : { frequency: "quarterly" }),
              }).series,
          ),
          ...[[annual], [annual, production]].map(
            (data) =>
              sutse(data, { frequency: "quarterly", trend: "smooth", cycle: true, restrain: false, starts: 4 })
                .estimates.series[0],
          ),
        ].map((series) => scoreEstimates(series, output).percent.rootMeanSquaredError),
    },
  ],
};
