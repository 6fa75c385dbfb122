import { matchFactors, transform } from "econwasm";
import { cells, contrasted, sharedPanel } from "../experiment.js";
import { methods } from "../library.js";
import { named } from "./error-correction.js";

const { pca, rotateFactors, selectFactors, sparsePca } = methods;

const load = async () => transform(await sharedPanel("pwt91-rgdpna-60.csv"), { transformation: "log-difference" });
const percent = (shares) => shares.map((share) => 100 * share);
const FACTORS = ["Europe", "Latin America", "Northern America", "Developed Asia"];

/** The paper's order, by a country that leads each factor. */
function ordered(fit) {
  const strongest = (name) =>
    fit.loadings[fit.names.indexOf(name)]
      .map(Math.abs)
      .reduce((best, value, k, row) => (value > row[best] ? k : best), 0);
  const [europe, latin, asia] = ["FRA", "PER", "THA"].map(strongest);
  return [europe, latin, [0, 1, 2, 3].find((k) => ![europe, latin, asia].includes(k)), asia];
}

const shares = (label, method, alone, adjusted, rest) => ({
  label,
  load,
  quick: 1,
  cells: [
    ...cells(
      FACTORS.map((name) => `USA, ${name}`),
      alone,
    ),
    ...(adjusted
      ? cells(
          FACTORS.map((name) => `adjusted, ${name}`),
          adjusted,
        )
      : []),
    ...cells(["commonality", "correlation of Europe and Northern America"], rest),
  ],
  run(_, data) {
    const fit = method(data);
    const order = ordered(fit);
    const usa = fit.varianceDecomposition.find(({ name }) => name === "USA");
    return [
      ...percent([
        ...order.map((k) => usa.shares[k]),
        ...(adjusted ? order.map((k) => usa.adjustedShares[k]) : []),
        usa.commonality,
      ]),
      fit.correlations[order[0]][order[2]],
    ];
  },
});

/** Three blocks of twenty series, in factors that are AR(1) and may be correlated. */
function simulate(random, [first, second]) {
  const root = [
    [1, 0, 0],
    [first, Math.sqrt(1 - first ** 2), 0],
    [second, (-first * second) / Math.sqrt(1 - first ** 2), Math.sqrt(1 - second ** 2 / (1 - first ** 2))],
  ];
  const plain = root.map(() => {
    const path = [random.normal()];
    while (path.length < 100) path.push(0.5 * path.at(-1) + Math.sqrt(0.75) * random.normal());
    return path;
  });
  const factors = root.map((row) =>
    plain[0].map((_, t) => row.reduce((total, weight, k) => total + weight * plain[k][t], 0)),
  );
  const loadings = Array.from({ length: 60 }, (_, i) =>
    [0, 1, 2].map((k) => (k === Math.floor(i / 20) ? Math.sqrt(2.8) + Math.sqrt(0.2) * random.normal() : 0)),
  );
  const data = named(
    loadings.map((row, i) =>
      factors[Math.floor(i / 20)].map((value) => Math.max(...row) * value + Math.sqrt(3) * random.normal()),
    ),
  );
  return { data, truth: { loadings, factors: named(factors) } };
}

const ESTIMATORS = {
  PCA: pca,
  varimax: rotateFactors,
  quartimin: (data, options) => rotateFactors(data, { ...options, method: "quartimin" }),
  sparse: sparsePca,
};

const design = (label, correlations, estimators, figures) => ({
  label,
  // The paper concludes that the sparse estimator, which comes last, beats the rotation before it.
  cells: contrasted(
    cells(
      estimators.flatMap((name) => [`${name}, RMSE`, "MAE"]),
      figures,
    ),
    [2, 4],
    [3, 5],
  ).map((cell, j) => (j === 4 ? { ...cell, because: "ours is smaller, and the cause is not known" } : cell)),
  trials: 200,
  referenceTrials: 1000,
  run(random) {
    const { data, truth } = simulate(random, correlations);
    return estimators
      .map((name) => matchFactors(ESTIMATORS[name](data, { factors: 3 }), truth))
      .flatMap((match) => [match.rootMeanSquaredError, match.meanAbsoluteError]);
  },
});

export default {
  title: "Despois and Doz (2021)",
  setup: `Growth of real GDP in 60 countries, 1961 to 2017, with four factors; shares are in percent. Then the error in the loadings of three
blocks of series, from 200 trials.`,
  experiments: [
    {
      label: "World GDP",
      load,
      quick: 1,
      cells: cells(
        [
          "IC1",
          "IC2",
          "IC3",
          "PC1",
          "PC2",
          "PC3",
          "explained by PCA",
          "by sparse PCA",
          "lasso penalty",
          "ridge penalty",
          ...FACTORS.map((name) => `loadings of ${name}`),
        ],
        "1 1 4 2 1 4 45.62 44.25 0.6 0.8 25 16 13 7",
      ),
      run(_, data) {
        const fit = sparsePca(data, { factors: 4 });
        const counts = ordered(fit).map((k) => fit.loadings.filter((row) => row[k] !== 0).length);
        return [
          ...Object.values(selectFactors(data, { maxFactors: 4, outliers: "keep" }).selected),
          ...percent([rotateFactors(data, { factors: 4 }).explained, fit.explained]),
          fit.lassoPenalty,
          fit.ridgePenalty,
          ...counts,
        ];
      },
    },
    shares(
      "Table B4, varimax",
      (data) => rotateFactors(data, { factors: 4 }),
      "26.5 4.0 46.9 0.0",
      undefined,
      "77.5 0.00",
    ),
    shares(
      "Table B5, quartimin",
      (data) => ESTIMATORS.quartimin(data, { factors: 4 }),
      "29.3 2.2 63.0 0.2",
      "10.1 5.8 43.1 0.2",
      "77.5 0.34",
    ),
    shares(
      "Table 5, sparse",
      (data) => sparsePca(data, { factors: 4 }),
      "35.1 0.7 72.1 4.0",
      "3.7 7.8 42.8 0.0",
      "81.6 0.59",
    ),
    design("Table 3, uncorrelated factors", [0, 0], ["PCA", "varimax", "sparse"], "0.67 0.57 0.23 0.18 0.15 0.07"),
    design(
      "Table 4, correlated factors",
      [-0.4, 0.2],
      ["varimax", "quartimin", "sparse"],
      "0.29 0.23 0.23 0.18 0.16 0.07",
    ),
  ],
  corrections: ["The weights must be scaled to unit length before BIC is taken, which the text does not say."],
  limits: [
    "The FRED-MD example uses the vintage of September 2018, and its money factor is not stable across vintages.",
  ],
};
