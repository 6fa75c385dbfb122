import { bsts } from "econwasm";
import { cells } from "../experiment.js";

const [PERIODS, SERIES] = [150, 100];

function simulate(random, beta, level) {
  const months = Array.from({ length: 3 * PERIODS }, () => {
    let last = random.normal();
    return Array.from({ length: SERIES }, () => {
      last = 0.5 * last + Math.sqrt(0.75) * random.normal();
      return last;
    });
  });
  const x = beta.map((_, j) => Array.from({ length: PERIODS }, (_, t) => months[3 * t + (j % 3)][Math.floor(j / 3)]));
  let trend = 0;
  const y = x[0].map((_, t) => {
    trend += level * random.normal();
    return trend + beta.reduce((total, b, j) => total + b * x[j][t], random.normal());
  });
  return { y, ...Object.fromEntries(x.map((values, j) => [`x${j}`, values])) };
}

const fit = (random, data, method, prior) =>
  bsts(data, {
    target: "y",
    method,
    prior,
    standardize: false,
    chains: 1,
    burnIn: 400,
    draws: 800,
    thin: 1,
    seed: random.seed,
  });
const errorOf = ({ coefficients }, beta) =>
  Math.sqrt(beta.reduce((total, b, j) => total + (coefficients[j].estimate - b) ** 2, 0) / beta.length);
const atMost = (label, figure) => ({ label, published: ["0.000", figure], allow: 0.1 * figure });
const SPARSE = Array.from({ length: 3 * SERIES }, (_, j) => (j < 5 ? 1 / (j + 1) : 0));

export default {
  title: "Kohns and Bhattacharjee (2020)",
  setup: `150 periods and 300 predictors. The paper's "bias" is read as the root mean squared error of a coefficient. It states neither the noise nor
most priors, so its figures stand as upper bounds, and its Savage-Dickey ratios by their side of one.`,
  experiments: [
    {
      label: "Table 2, sparse, a moving level",
      cells: [
        atMost("horseshoe", "0.034"),
        atMost("SAVS", "0.035"),
        atMost("SSVS", "0.035"),
        { ...atMost("the original", "0.020"), unreachable: "the noise and the priors are not stated" },
        ...cells(["the level is found to move", "the slope is not"], "100 100", { percent: true, allow: 30 }),
      ],
      trials: 20,
      publishedTrials: 20,
      run(random) {
        const data = simulate(random, SPARSE, 0.5);
        const fits = [["horseshoe"], ["savs"], ["ssvs"], ["original", { expectedSize: 5 }]].map((method) =>
          fit(random, data, ...method),
        );
        return [
          ...fits.map((one) => errorOf(one, SPARSE)),
          fits[0].logBayesFactors.level > 0,
          fits[0].logBayesFactors.slope < 0,
        ];
      },
    },
    {
      label: "Table 2, dense, a moving level",
      cells: [atMost("horseshoe", "0.293"), atMost("SSVS", "0.415")],
      trials: 20,
      publishedTrials: 20,
      run(random) {
        const beta = SPARSE.map(() => (random.uniform() < 2 / 3 ? 1 / 3 : 0));
        const data = simulate(random, beta, 0.5);
        return ["horseshoe", "ssvs"].map((method) => errorOf(fit(random, data, method), beta));
      },
    },
    {
      label: "Sparse, a fixed trend",
      cells: cells(["the level is found not to move", "nor the slope"], "100 100", { percent: true, allow: 30 }),
      trials: 20,
      publishedTrials: 20,
      run: (random) =>
        Object.values(fit(random, simulate(random, SPARSE, 0), "horseshoe").logBayesFactors).map((value) => value < 0),
    },
  ],
  corrections: [
    "Equation 11 has the norm of a predictor where its square belongs. As printed, SAVS removes the signal.",
    "The published errors of the dense design exceed those of setting every coefficient to zero.",
  ],
};
