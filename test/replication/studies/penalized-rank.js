import { cells } from "../experiment.js";
import { methods } from "../library.js";
import { simulateVecm } from "./error-correction.js";

const { johansen, penalizedRank, vecm } = methods;

const NOT_IMPLIED = { percent: true, because: "the paper's formulas do not give it" };
const TRIALS = { trials: 8000, referenceTrials: 2000 };

function triangular(periods, shock) {
  const data = { y1: [0], y2: [0], y3: [0] };
  for (let t = 0; t < periods; t++) {
    for (const walk of [data.y2, data.y3]) walk.push(walk.at(-1) + 0.5 + shock());
    data.y1.push(0.5 + 0.6 * data.y2.at(-1) + shock());
  }
  return data;
}

/** The paper's Er: the distance between the estimate and the true vector, once both give relations of unit variance. */
function estimationError(data, { beta }, truth) {
  const unit = (vector) => {
    const relation = data.y1
      .slice(0, -1)
      .map((_, t) => Object.values(data).reduce((total, y, i) => total + vector[i] * y[t], 0));
    const mean = relation.reduce((a, b) => a + b) / relation.length;
    return vector.map(
      (weight) => (weight * Math.sqrt(relation.length)) / Math.hypot(...relation.map((value) => value - mean)),
    );
  };
  const [ours, target] = [unit(beta.map(([weight]) => weight)), unit(truth)];
  return Math.min(...[1, -1].map((sign) => Math.hypot(...ours.map((weight, i) => sign * weight - target[i]))));
}

const withBoth = (labels, printed, implied) => [
  ...cells(labels, printed, NOT_IMPLIED),
  ...cells(
    labels.map((label) => `${label}, by the formulas`),
    implied,
    { percent: true, source: "check", referenceTrials: 4000 },
  ),
];

const first = (periods, likelihoodRatio, printed, implied, quick) => ({
  label: `Table 1, T = ${periods}`,
  cells: [
    ...cells(["trace test"], likelihoodRatio, { percent: true }),
    ...withBoth(["BIC", "HQ", "M3"], printed, implied),
  ],
  ...TRIALS,
  quick,
  run(random) {
    const data = triangular(periods, random.normal);
    const hits = ["bic", "hq", "m3"].map(
      (penalty) => penalizedRank(data, { lags: 1, whiten: false, penalty }).rank === 1,
    );
    return [johansen(data, { lags: 1, deterministic: "constant" }).rank === 1, ...hits, ...hits];
  },
});

const second = (periods, printed, implied) => ({
  label: `Table 5, T = ${periods}`,
  cells: withBoth(["M3", "log determinant"], printed, implied),
  ...TRIALS,
  run(random) {
    const data = simulateVecm(
      [
        [0.4, -0.8],
        [0.6, -1.2],
      ],
      [
        [0.3, 0],
        [0, 0.5],
      ],
      periods + 2,
      () => 0.5 + random.normal(),
    );
    const hits = ["least-squares", "likelihood"]
      .map((criterion) => penalizedRank(data, { maxLags: 4, whiten: false, penalty: "m3", criterion }))
      .map(({ rank, lags }) => rank === 1 && lags === 2);
    return [...hits, ...hits];
  },
});

const precision = (label, shock, figure, because) => ({
  label: `Figure 1, ${label} errors, T = 30`,
  cells: [{ label: "least squares has the smaller Er", figure, source: "reading", percent: true, because }],
  ...TRIALS,
  run(random) {
    const data = triangular(30, () => shock(random));
    const fits = [
      penalizedRank(data, { lags: 1, whiten: false, rank: 1 }),
      vecm(data, { lags: 1, rank: 1, deterministic: "constant" }),
    ];
    const [ours, theirs] = fits.map((fit) => estimationError(data, fit, [1, -0.6, 0]));
    return [ours < theirs];
  },
});

export default {
  title: "Li, Pan and Yao (2009)",
  setup: `How often, in percent, the true rank is chosen, and in Table 5 the true lags too, from 8,000 trials. The published rates of the criteria
do not follow from the published formulas, so each also stands beside a check value: the rate that a separate simulation of 4,000 trials gets from those formulas.
The last rows are our reading of Figure 1: Johansen's vector is the more precise under normal errors, and the paper's under heavy tails.`,
  experiments: [
    first(50, "94.10", "32.70 67.60 95.55", "91.6 71.6 64.1", 200),
    first(200, "95.70", "100 100 99.40", "97.5 79.3 74.2"),
    second(30, "10.20 24.35", "51.8 38.2"),
    second(400, "93.65 94.10", "87.0 86.8"),
    precision("normal", (random) => random.normal(), ["0", "50"]),
    precision(
      "Cauchy",
      (random) => random.normal() / random.normal(),
      ["50", "100"],
      "only a graph is published, and how it aligns signs is not stated",
    ),
  ],
  corrections: [
    "The criterion adds a pure number to a variance, so its choice depends on the data's units. By default we whiten the errors first.",
    "The favored penalty M3 is the lightest of the three and chooses too many relations. Our default is BIC, with a floor under the penalty of each relation.",
  ],
  limits: [
    "The Dutch data of the example are not published, and its choice needs a scaling that the paper does not state.",
  ],
};
