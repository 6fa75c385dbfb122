import { principalAngles } from "econwasm/linalg";
import { contrasted } from "../experiment.js";
import { methods } from "../library.js";
import { simulateVecm, square } from "./error-correction.js";

const { sparseVecm, vecm } = methods;

const indicators = (series, ...blocks) =>
  Array.from({ length: series }, (_, i) => blocks.map(([from, to]) => Number(i >= from && i < to)));

function simulate(random, beta, loading) {
  const q = beta.length;
  const pi = square(q, (i, j) => loading * beta[i].reduce((total, weight, r) => total + weight * beta[j][r], 0));
  return simulateVecm(
    pi,
    square(q, (i, j) => (i === j ? (q === 4 ? 0.1 : 0.4) : 0)),
    q === 4 ? 498 : 48,
    random.normal,
  );
}

const PAPER = { lags: 2, deterministic: "none", standardize: false, tuning: "forecasts" };

const angles = (label, beta, loading, johansen, lasso, quick) => ({
  label: `${label}, loading ${loading}`,
  cells: contrasted(
    [{ label: "Johansen", ...johansen }, ...(lasso ? [{ label: "lasso", ...lasso }] : [])],
    ...(lasso ? [[0, 1]] : []),
  ).map((cell) => ({ ...cell, span: Math.PI / 2 })),
  trials: 500,
  referenceTrials: 500,
  quick,
  run(random) {
    const data = simulate(random, beta, loading);
    const rank = beta[0].length;
    const fits = [
      vecm(data, { lags: 2, rank, deterministic: "constant" }),
      ...(lasso ? [sparseVecm(data, { ...PAPER, rank })] : []),
    ];
    return fits.map((fit) => principalAngles(fit.beta, beta)[0]);
  },
});

const selection = (label, beta, cell) => ({
  label: `The rank criterion, ${label}, loading -0.4`,
  cells: [{ label: "true rank chosen, percent", percent: true, ...cell }],
  trials: 300,
  referenceTrials: 500,
  run: (random) => [sparseVecm(simulate(random, beta, -0.4), { ...PAPER, rankRule: "rsc" }).rank === beta[0].length],
});

const [one, two, wide] = [indicators(4, [0, 1]), indicators(4, [0, 1], [1, 2]), indicators(11, [0, 3])];
const OPEN = "the grids of the penalties are not stated";

export default {
  title: "Wilms and Croux (2016)",
  setup: `The mean of the smallest principal angle between the estimated and the true vectors, from 500 trials; and how often the rank criterion is right, from 300.
Four series have 500 periods, and eleven have 50.`,
  experiments: [
    angles("4 series, rank 1", one, -0.4, { figure: "0.032" }, { figure: "0.018" }, 30),
    angles("11 series, rank 1", wide, -0.4, { figure: "1.025" }, { figure: "0.396", because: OPEN }),
    angles("11 series, rank 1", wide, -0.8, { figure: "0.672" }, { figure: "0.099", because: OPEN }),
    angles("11 series, rank 4", indicators(11, [0, 3], [3, 6], [6, 9], [9, 11]), -0.4, { figure: "0.101" }),
    selection("4 series, rank 1", one, { figure: "91.0" }),
    selection("4 series, rank 2", two, { figure: "99.6" }),
    selection("11 series, rank 1", wide, { figure: "95.2", because: "it needs a start at the true rank" }),
  ],
  corrections: [
    "The paper's angle is the smallest principal angle, which says only that the spaces share a direction. Our cycles stop by the largest.",
    "The closed form of the ridge step leaves out the sample size on its penalty.",
    "The rank criterion's variance is 0 / 0 with fewer periods than series. We take the penalized fit's there, and warn.",
  ],
  limits: ["The dates and series of the two applications differ between the text and the tables."],
};
