import { cells, contrasted } from "../experiment.js";
import { methods } from "../library.js";

const { cointegratingRegression, selfNormalizedTest, vecm, waldTest } = methods;

const [N, BURN_IN] = [100, 100];
const ROOT = [
  [1, 0, 0],
  [0.2, Math.sqrt(0.96), 0],
  [0.2, 0.16 / Math.sqrt(0.96), Math.sqrt(0.96 - 0.16 ** 2 / 0.96)],
];

function simulate(random, rho) {
  const data = { y: [], a: [], b: [] };
  let [variances, shocks, last, u] = [[1, 1, 1], [1, 1, 1], [0, 0], 0];
  for (let t = -BURN_IN; t < N; t++) {
    variances = variances.map((variance, i) => 0.01 + 0.05 * shocks[i] ** 2 + 0.94 * variance);
    shocks = variances.map((variance) => Math.sqrt(variance) * random.normal());
    const [e, ...steps] = ROOT.map((row) => row.reduce((total, weight, i) => total + weight * shocks[i], 0));
    u = rho * u + e + rho * (steps[0] + steps[1]);
    if (t >= 0) {
      for (const [i, x] of [data.a, data.b].entries()) x.push((x.at(-1) ?? 0) + steps[i] + 0.5 * last[i]);
      data.y.push(data.a[t] + data.b[t] + u);
    }
    last = steps;
  }
  return data;
}

const TESTS = [
  "self-normalized",
  "its bootstrap",
  "bootstrap, no normalizer",
  "IM-OLS Wald",
  "FM-OLS Wald",
  "likelihood ratio",
];

const design = (rho, sizes, errors, quick) => ({
  label: `rho = ${rho}`,
  cells: [
    // Under serial correlation, the paper concludes that its bootstrap keeps the size better than the Wald tests.
    ...contrasted(
      cells(TESTS, sizes, { percent: true }),
      ...(rho > 0
        ? [
            [1, 3],
            [1, 4],
          ]
        : []),
    ).map((cell, j) =>
      j === 4 && rho === 0.6 ? { ...cell, because: "ours rejects less often, and the cause is not known" } : cell,
    ),
    ...cells(["IM-OLS, RMSE", "FM-OLS, RMSE", "D-OLS, RMSE"], errors, { root: true }),
  ],
  trials: 4000,
  referenceTrials: 3000,
  quick,
  run(random) {
    const data = simulate(random, rho);
    const restrictions = ["a = 1", "b = 1"];
    const [self, none] = ["self", "none"].map((normalizer) =>
      selfNormalizedTest(data, { deterministic: "none", restrictions, normalizer, draws: 399, seed: random.seed }),
    );
    const fits = ["im-ols", "fm-ols", "d-ols"].map((method) =>
      cointegratingRegression(data, { deterministic: "none", method }),
    );
    const ratio = vecm(data, {
      deterministic: "none",
      rank: 1,
      maxLags: 4,
      draws: 0,
      beta: [[1], [-1], [-1]],
    }).restrictionTest;
    const pValues = [
      self.asymptoticPValue,
      ...[self, none, ...fits.slice(0, 2).map((fit) => waldTest(fit, { restrictions })), ratio].map(
        ({ pValue }) => pValue,
      ),
    ];
    return [
      ...pValues.map((pValue) => pValue <= 0.05),
      ...fits.map(({ coefficients }) => (100 * (coefficients[0].estimate - 1)) ** 2),
    ];
  },
});

export default {
  title: "Reichold and Jentsch (2022)",
  setup: `How often, in percent, a 5% test rejects the true slopes, with two regressors and 100 periods, from 4,000 trials of 399 draws.
The paper prints these rates as shares of one. The root mean squared errors are of the first slope, times 100.`,
  experiments: [
    design(0, "4 7 8 10 13 10", "3.91 2.38 2.37"),
    design(0.6, "7 7 13 16 35 13", "9.71 7.76 6.63", 100),
    design(0.9, "29 15 44 59 77 20", "45.30 39.03 33.92"),
  ],
  corrections: [
    "The bootstrap's critical value is the stated element in ascending order, not in descending order.",
    "The identity for Bartlett's kernel over the whole sample lacks a term.",
  ],
  limits: ["The OECD data of the example are not published."],
};
