import { aggregate, commonTrendsTest, disaggregate, scoreEstimates, sutse } from "econwasm";
import { sharedPanel } from "../experiment.js";

async function load() {
  const [output, production] = (await sharedPanel("sutse-standin.csv")).series;
  return { output, production, annual: aggregate(output, { frequency: "annual", conversion: "sum" }) };
}

const within = (label, published, share, unreachable) => ({ label, published, allow: share * published, unreachable });
const TABLE_3 = [
  [within("naive", "1.508", 0.02), { method: "uniform" }],
  [within("Boot, Feibes and Lisman", "0.793", 0.06), {}],
  [within("Stram and Wei", "0.822", 0.08), { method: "stram-wei" }],
  [within("Denton", "0.822", 0.06), { method: "denton" }, true],
  [within("Fernandez", "0.646", 0.06), { method: "fernandez" }, true],
  [within("Chow and Lin", "0.889", 0.06, "the likelihood puts rho at its bound"), { method: "chow-lin" }, true],
  [
    within("Ginsburgh", "0.856", 0.06, "the cause is unknown; the data have been revised"),
    { method: "ginsburgh" },
    true,
  ],
  [within("Gomez", "0.562", 0.06), { method: "gomez" }, true],
];

export default {
  title: "Moauro and Savio (2001)",
  setup: `The paper's data are not printed. The stand-in is nonfarm business output and industrial production from 1947 to 1998, as revised up to
2022, so only figures that are free of scale compare, and those within a few percent.`,
  experiments: [
    {
      label: "Table 1, annual output",
      load,
      cells: Object.entries({ DRW: "0.670", "IRW, times 100": "1.888", RWD: "0.220", RW: "0.843" }).map(
        ([label, figure]) => within(label, figure, 0.05),
      ),
      quick: 1,
      run: (_, { annual }) =>
        commonTrendsTest(annual).tests.map(({ statistic, trend }) => (trend === "smooth" ? 100 : 1) * statistic),
    },
    {
      label: "Table 3, root mean squared percent error",
      load,
      cells: [
        ...TABLE_3.map(([cell]) => cell),
        within("a structural model", "0.753", 0.06),
        within("SUTSE", "0.517", 0.08),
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
            (data) => sutse(data, { frequency: "quarterly", trend: "smooth", cycle: true }).estimates.series[0],
          ),
        ].map((series) => scoreEstimates(series, output).percent.rootMeanSquaredError),
    },
  ],
  corrections: [],
};
