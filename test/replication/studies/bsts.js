import { cells, contrasted } from "../experiment.js";
import { methods } from "../library.js";

const { bsts } = methods;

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
    outliers: "keep",
    chains: 1,
    burnIn: 400,
    draws: 800,
    thin: 1,
    seed: random.seed,
  });
const errorOf = ({ coefficients }, beta) =>
  Math.sqrt(beta.reduce((total, b, j) => total + (coefficients[j].estimate - b) ** 2, 0) / beta.length);
const OPEN = { because: "the noise and the priors are not stated" };
const SPARSE = Array.from({ length: 3 * SERIES }, (_, j) => (j < 5 ? 1 / (j + 1) : 0));

export default {
  title: "Kohns and Bhattacharjee (2020)",
  setup: `150 periods and 300 predictors. The paper's "bias" is read as the root mean squared error of a coefficient. It states neither the noise nor
most priors; our noise has the variance 1. Savage-Dickey ratios are those of the horseshoe, averaged over 20 samples as in the paper. Where the level moves, one
sample can make that average (the paper has 516.78), so we count the samples in which the ratio exceeds 1. In that design one sample also makes our average for the slope.`,
  experiments: [
    {
      label: "Table 2, sparse, a moving level",
      cells: [
        ...contrasted(cells(["horseshoe", "SAVS", "SSVS", "the original"], "0.034 0.035 0.035 0.020", OPEN), [0, 3]),
        { label: "the level is found to move, percent", figure: "100", source: "reading", percent: true },
        { label: "Savage-Dickey ratio of the slope", figure: "0.062", ...OPEN },
      ],
      trials: 20,
      referenceTrials: 20,
      run(random) {
        const data = simulate(random, SPARSE, 0.5);
        const fits = [["horseshoe"], ["savs"], ["ssvs"], ["original", { expectedSize: 5 }]].map((method) =>
          fit(random, data, ...method),
        );
        return [
          ...fits.map((one) => errorOf(one, SPARSE)),
          fits[0].logBayesFactors.level > 0,
          Math.exp(fits[0].logBayesFactors.slope),
        ];
      },
    },
    {
      label: "Table 2, dense, a moving level",
      cells: contrasted(cells(["horseshoe", "SSVS"], "0.293 0.415", OPEN), [0, 1]),
      trials: 20,
      referenceTrials: 20,
      run(random) {
        const beta = SPARSE.map(() => (random.uniform() < 2 / 3 ? 1 / 3 : 0));
        const data = simulate(random, beta, 0.5);
        return ["horseshoe", "ssvs"].map((method) => errorOf(fit(random, data, method), beta));
      },
    },
    {
      label: "Sparse, a fixed trend",
      cells: cells(["Savage-Dickey ratio of the level", "of the slope"], "0.891 0.026", OPEN),
      trials: 20,
      referenceTrials: 20,
      run: (random) =>
        Object.values(fit(random, simulate(random, SPARSE, 0), "horseshoe").logBayesFactors).map(Math.exp),
    },
  ],
  corrections: [
    "Equation 11 has the norm of a predictor where its square belongs. As printed, SAVS removes the signal.",
    "The published errors of the dense design exceed those of setting every coefficient to zero.",
  ],
};
