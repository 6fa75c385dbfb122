import {
  createSeries,
  estimateFactors,
  imputeIndicator,
  pca,
  scoreEstimates,
  scoreFactors,
  slice,
  transform,
  vectorAutoregression,
} from "econwasm";
import { cholesky } from "econwasm/linalg";
import { cells, sharedPanel } from "../experiment.js";

const dot = (a, b) => a.reduce((total, value, j) => total + value * b[j], 0);

async function load() {
  const levels = await sharedPanel("rmfd-fredmd-2021-12-raw.csv");
  const span = { from: "1960-01", to: "2019-12" };
  const panel = slice(transform(levels), span).series.filter(({ values }) => !values.some(Number.isNaN));
  const { values } = slice(
    levels.series.find(({ name }) => name === "UMCSENTx"),
    span,
  );
  const fit = estimateFactors(panel, { factors: 3 });
  return { panel, sentiment: [...values], fit, dynamics: vectorAutoregression(fit.factors, { lags: 2 }) };
}

function simulate(random, { fit, dynamics }) {
  const root = cholesky(dynamics.residualCovariance);
  const path = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  while (path.length < 820) {
    const shocks = random.normals(3);
    path.push(
      root.map(
        (row, i) =>
          dot(row, shocks) +
          dot(dynamics.lagMatrices[0][i], path.at(-1)) +
          dot(dynamics.lagMatrices[1][i], path.at(-2)),
      ),
    );
  }
  const means = [0, 1, 2].map((j) => path.slice(100).reduce((total, row) => total + row[j], 0) / 720);
  const factors = path.slice(100).map((row) => row.map((value, j) => value - means[j]));
  return {
    factors,
    x: factors.map((f) =>
      fit.loadings.map((row, i) => dot(row, f) + Math.sqrt(fit.errorVariances[i]) * random.normal()),
    ),
  };
}

export default {
  title: "Ng and Scanlan (2023)",
  setup: `FRED-MD of 2021-12, from 1960 to 2019. Table 3 is the root of the summed squared errors of standardized consumer sentiment, of which
eight months a year are hidden. The paper does not say which series its smaller designs take, or how many factors Table 3 has.`,
  experiments: [
    {
      label: "The panel",
      load,
      cells: cells(["first component's share", "second", "third"], "0.147 0.073 0.070", { allow: 0.001 }),
      quick: 1,
      run: (_, { panel }) => pca(panel, { factors: 3 }).varianceShares.slice(0, 3),
    },
    {
      label: "Table 1, 122 series",
      load,
      cells: cells(["trace ratio of principal components", "of GLS"], "0.957 0.964", { allow: 0.002 }),
      trials: 200,
      publishedTrials: 1000,
      quick: 5,
      run(random, data) {
        const { factors, x } = simulate(random, data);
        return ["components", "gls"].map(
          (estimator) => scoreFactors(estimateFactors(x, { factors: 3, estimator }).factors, factors).traceRatio,
        );
      },
    },
    {
      label: "Table 3",
      load,
      cells: [
        { label: "TP", published: "15.622", allow: 0.06 * 15.622 },
        { label: "KS", published: "14.479", unreachable: "the paper does not say how far its EM ran" },
        { label: "TP*", published: "6.771", allow: 0.04 * 6.771 },
        { label: "KS*", published: ["0.000", "7.229"] },
        { label: "Chow-Lin", published: ["0.000", "6.498"] },
      ],
      run(_, { panel, sentiment }) {
        const seen = sentiment.filter((value) => !Number.isNaN(value));
        const scale = Math.sqrt(dot(seen, seen) / seen.length - (seen.reduce((a, b) => a + b) / seen.length) ** 2);
        const only = (kept) =>
          createSeries(
            sentiment.map((value, t) => ((t % 3 === 1) === kept ? value : Number.NaN)),
            { name: "sentiment", start: "1960-01" },
          );
        return ["static", "kalman", "dynamic", "kalman-ar", "chow-lin"].map((method) => {
          const { series } = imputeIndicator([only(true), ...panel], { target: "sentiment", factors: 3, method });
          const { rootMeanSquaredError, count } = scoreEstimates(series, slice(only(false), { from: "1978-01" }));
          return (rootMeanSquaredError * Math.sqrt(count)) / scale;
        });
      },
    },
  ],
  corrections: [
    "KS* and Chow-Lin do better than published, so their figures stand as bounds. A straight line between the known months beats every method of Table 3.",
  ],
};
