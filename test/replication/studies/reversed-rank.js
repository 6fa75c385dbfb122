import { cells, contrasted } from "../experiment.js";
import { methods } from "../library.js";
import { simulateVecm, square } from "./error-correction.js";

const { reversedRank, shinTest } = methods;

const N = 200;

const bivariate = (phi, figures, quick) => ({
  label: `Table 2, phi = ${phi}`,
  // Where the relation is false, the paper ranks the plain, refined and augmented tests by their power.
  cells: contrasted(
    cells(["plain", "refined", "augmented", "augmented, estimated trend", "Shin"], figures, { percent: true }),
    ...(phi === 1
      ? []
      : [
          [0, 1],
          [1, 2],
        ]),
  ).map((cell, j) => (j === 3 && phi === 0 ? { ...cell, because: "the lags of the first step are not stated" } : cell)),
  trials: 4000,
  referenceTrials: 10_000,
  quick,
  run(random) {
    const data = { y1: [], y2: [] };
    for (let t = 0, last = 0; t < N; t++) {
      const [e, v] = random.normals(2);
      data.y1.push((data.y1.at(-1) ?? 0) + e);
      data.y2.push((data.y2.at(-1) ?? 0) + e + v - phi * last);
      last = v;
    }
    const rank = (options) => reversedRank(data, { deterministic: "none", lags: 1, hacLags: 4, ...options }).tests[1];
    const tests = [
      { refined: false },
      {},
      { statistic: "augmented", trends: [[1, 0]] },
      { statistic: "augmented" },
    ].map(rank);
    return [...tests, shinTest(data, { outcome: "y2", deterministic: "none", hacLags: 4, draws: 0 })].map(
      ({ pValue }) => pValue <= 0.05,
    );
  },
});

export default {
  title: "Breitung (1998)",
  setup: `How often, in percent, a 5% test rejects one relation between two series of 200 periods, from 4,000 trials. It is true at phi = 1.
Table 4 is how often the true rank is chosen. The paper prints these rates as shares of one.`,
  experiments: [
    bivariate(1, "3.3 5.9 4.6 4.5 4.9", 150),
    bivariate(0.9, "30.8 39.7 62.0 61.3 61.9"),
    bivariate(0, "42.1 57.5 86.5 83.3 74.4"),
    {
      label: "Table 4, loading 0.4",
      cells: contrasted(cells(["Johansen", "refined, 8 lags"], "95.6 83.0", { percent: true }), [0, 1]),
      trials: 4000,
      referenceTrials: 1000,
      run(random) {
        const pi = [
          [-0.4, 0, 0, -0.4],
          [0, -0.5, 0.5, 0],
          [0, 0, 0, 0],
          [0, 0, 0, 0],
        ];
        const { johansenRank, rank } = reversedRank(
          simulateVecm(
            pi,
            square(4, () => 0),
            N - 2,
            random.normal,
          ),
          { deterministic: "none", lags: 1, hacLags: 8 },
        );
        return [johansenRank === 2, rank === 2];
      },
    },
  ],
  corrections: [
    "The bias term is printed transposed, which makes the augmented test reject too often.",
    "The inequalities that define the set of ranks point the wrong way.",
  ],
  limits: [
    "Table 4 at the loading 0.1 is far above what its design gives.",
    "The German yields of the example are not published.",
  ],
};
