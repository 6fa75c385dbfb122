import { createSeries, scoreEstimates, scoreFactors, slice, transform } from "econwasm";
import { cholesky } from "econwasm/linalg";
import { cells, contrasted, sharedPanel } from "../experiment.js";
import { methods } from "../library.js";

const { estimateFactors, imputeIndicator, pca, vectorAutoregression } = methods;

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

/** Table 3's score, where only the middle month of each quarter is known. */
function errorOf({ panel, sentiment }, options) {
  const seen = sentiment.filter((value) => !Number.isNaN(value));
  const scale = Math.sqrt(dot(seen, seen) / seen.length - (seen.reduce((a, b) => a + b) / seen.length) ** 2);
  const only = (kept) =>
    createSeries(
      sentiment.map((value, t) => ((t % 3 === 1) === kept ? value : Number.NaN)),
      { name: "sentiment", start: "1960-01" },
    );
  const { series } = imputeIndicator([only(true), ...panel], { target: "sentiment", ...options });
  const { rootMeanSquaredError, count } = scoreEstimates(series, slice(only(false), { from: "1978-01" }));
  return (rootMeanSquaredError * Math.sqrt(count)) / scale;
}

const factorsOpen = (figure) => ({
  size: 0.05 * figure,
  reason: "5% of the figure, since the number of factors is not stated",
});
const TOO_FEW = "it takes more factors, and the paper does not say how many it has";

export default {
  title: "Ng and Scanlan (2023)",
  setup: `FRED-MD of 2021-12, from 1960 to 2019. Table 3 is the root of the summed squared errors of standardized consumer sentiment, of which
eight months a year are hidden. The paper does not say which series its smaller designs take, or how many factors Table 3 has.
We take the three of its simulations. KS then misses however long its EM runs, and comes close with six factors.`,
  experiments: [
    {
      label: "The panel",
      load,
      cells: cells(["first component's share", "second", "third"], "0.147 0.073 0.070", {
        allowance: { size: 0.0005, reason: "the paper seems to cut its digits off, and not to round them" },
      }),
      quick: 1,
      run: (_, { panel }) => pca(panel, { factors: 3 }).varianceShares.slice(0, 3),
    },
    {
      label: "Table 1, 122 series",
      load,
      cells: contrasted(cells(["trace ratio of principal components", "of GLS"], "0.957 0.964", { span: 1 }), [0, 1]),
      trials: 200,
      referenceTrials: 1000,
      quick: 5,
      run(random, data) {
        const { factors, x } = simulate(random, data);
        return ["components", "gls"].map(
          (estimator) => scoreFactors(estimateFactors(x, { factors: 3, estimator }).factors, factors).traceRatio,
        );
      },
    },
    {
      label: "Table 3, three factors",
      load,
      cells: contrasted(
        [
          { label: "TP", figure: "15.622", allowance: factorsOpen(15.622) },
          { label: "KS", figure: "14.479", because: TOO_FEW },
          { label: "TP*", figure: "6.771", allowance: factorsOpen(6.771) },
          ...cells(["KS*", "Chow-Lin"], "7.229 6.498", { because: "ours is smaller, and the cause is not known" }),
        ],
        [0, 1],
        [0, 2],
      ),
      run: (_, data) =>
        ["static", "kalman", "dynamic", "kalman-ar", "chow-lin"].map((method) => errorOf(data, { factors: 3, method })),
    },
    {
      label: "Table 3, KS in other settings",
      load,
      cells: [
        { label: "three factors, one step of EM", because: TOO_FEW },
        { label: "four factors", because: TOO_FEW },
        { label: "six factors" },
      ].map((cell) => ({ ...cell, figure: "14.479", contrast: 15.622 - 14.479, allowance: factorsOpen(14.479) })),
      run: (_, data) =>
        [{ factors: 3, maxIterations: 1 }, { factors: 4 }, { factors: 6 }].map((options) =>
          errorOf(data, { ...options, method: "kalman" }),
        ),
    },
  ],
  corrections: ["A straight line between the known months beats every method of Table 3."],
};
