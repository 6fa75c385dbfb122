import { cells, contrasted, covers } from "../experiment.js";
import { methods } from "../library.js";
import { named } from "./error-correction.js";

const { factorForecast, factorRegression, selectFactorSubset } = methods;

const RAW = { outcome: "y", center: false, outliers: "keep" };
const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);

function persistent(random, periods, start) {
  const path = [start];
  while (path.length < periods) path.push(0.8 * path.at(-1) + 0.6 * random.normal());
  return path;
}

function panelOf(random, factors, loadings) {
  return named(
    loadings.map((row) => {
      const deviation = Math.sqrt(0.5 + random.uniform());
      return factors[0].map(
        (_, t) => row.reduce((total, loading, k) => total + loading * factors[k][t], 0) + deviation * random.normal(),
      );
    }),
  );
}

function oneFactor(random, factor, slope, horizon, shock) {
  const loadings = factor.map(() => [random.uniform()]);
  const weights = Array.from({ length: horizon }, (_, j) => 0.8 ** j);
  const shocks = Array.from({ length: factor.length + horizon }, shock);
  const y = factor.map(
    (_, t) =>
      slope * (factor[t - horizon] ?? 0) +
      dot(weights, shocks.slice(t, t + horizon).reverse()) / Math.hypot(...weights),
  );
  return { data: { y, ...panelOf(random, [factor], loadings) }, loadings: loadings.flat() };
}

const SCHEMES = ["wild", "block-wild", "dependent-wild"];

const coverage = (horizon, symmetric, equalTailed, more, quick) => ({
  label: `Chapter 1, horizon ${horizon}`,
  cells: [
    ...cells(
      SCHEMES.map((scheme) => `symmetric, ${scheme}`),
      symmetric,
      { percent: true },
    ),
    ...cells(
      SCHEMES.map((scheme) => `equal-tailed, ${scheme}`),
      equalTailed,
      { percent: true },
    ),
    ...more,
  ],
  trials: 1000,
  referenceTrials: 5000,
  quick,
  run(random) {
    const factor = persistent(random, 50, random.normal());
    const { data, loadings } = oneFactor(random, factor, 1, horizon, random.normal);
    const fits = ["symmetric-t", "equal-tailed-t"].flatMap((interval) =>
      SCHEMES.map((scheme) =>
        factorRegression(data, {
          ...RAW,
          constant: false,
          factors: 1,
          horizon,
          scheme,
          interval,
          draws: 199,
          seed: random.seed,
        }),
      ),
    );
    const [{ factors, loadings: estimated, coefficients, bandwidth }] = fits;
    // The estimand is the slope over the rotation H.
    const truth =
      dot(estimated.flat(), estimated.flat()) /
      ((dot([...factors.series[0].values], factor) / 50) * dot(loadings, loadings));
    const sign = Math.sign(truth);
    return [
      ...fits.map((fit) => covers(fit.coefficients[0].interval, truth)),
      bandwidth,
      sign * (coefficients[0].estimate - truth),
      sign * coefficients[0].bias,
    ];
  },
});

const mixture = (random) => ((random.uniform() < 0.1 ? 9 : -1) + random.normal()) / Math.sqrt(10);

const misses = (label, shock, rates, targetsOf, quick) => ({
  label,
  cells: rates.map((cell) => ({ ...cell, percent: true })),
  trials: 2000,
  referenceTrials: 5000,
  quick,
  run(random) {
    const { data } = oneFactor(random, persistent(random, 50, 1).reverse(), 0.5, 1, () => shock(random));
    const [symmetric, equalTailed] = ["symmetric-t", "equal-tailed-t"].map(
      (interval) =>
        factorForecast(data, {
          ...RAW,
          lags: 0,
          constant: false,
          factors: 1,
          interval,
          draws: 199,
          seed: random.seed,
        }).forecasts[0],
    );
    return targetsOf(symmetric, equalTailed, 0.5 + shock(random));
  },
});

const RULES = ["modified-bic", "leave-one-out", "bootstrap", "cross-validation"];

export default {
  title: "Djogbenou (2016), with Gonçalves and Perron",
  setup: `Chapter 1 is the coverage in percent of 95% intervals, and chapter 2 how often they miss, with 50 series of 50 periods and 199 draws.
Chapter 3 is how often exactly the two true factors of four are chosen, with 100 series of 100 periods; the text gives its last two rates as gains
over the second. The check values are from a separate simulation of at least 1,000 trials, where the text says only that the tails are more even.`,
  experiments: [
    coverage(
      1,
      "87.0 86.9 86.9",
      "89.1 89.0 89.0",
      cells(["bandwidth", "bias", "bootstrap bias"], "1.59 -0.21 -0.13"),
      30,
    ),
    coverage(12, "82.9 84.3 84.5", "74.1 77.2 77.9", cells(["bandwidth"], "4.09")),
    misses(
      "Chapter 2, the mean",
      (random) => random.normal(),
      contrasted(cells(["normal", "symmetric", "equal-tailed"], "11 6.7 6.1"), [0, 1], [0, 2]),
      (symmetric, equalTailed) =>
        [symmetric.mean.asymptoticInterval, symmetric.mean.interval, equalTailed.mean.interval].map(
          (interval) => !covers(interval, 0.5),
        ),
      80,
    ),
    misses(
      "The outcome, skewed errors",
      mixture,
      [
        { label: "symmetric, too low", figure: ["5", "6"] },
        { label: "too high", figure: "0", source: "reading", negligible: true, contrast: 5 },
        ...cells(["equal-tailed, too low", "too high"], "1.7 1.0", { source: "check", referenceTrials: 1000 }),
      ],
      (symmetric, equalTailed, outcome) =>
        [symmetric, equalTailed].flatMap(({ interval }) => [interval[1] < outcome, interval[0] > outcome]),
    ),
    {
      label: "Chapter 3, first design",
      cells: contrasted(
        [
          ...cells(RULES.slice(0, 2), "55.3 64.5", { percent: true }),
          ...cells(RULES.slice(2), "78.1 83.0", { percent: true, source: "reading" }),
        ],
        [1, 2],
        [1, 3],
      ),
      trials: 600,
      referenceTrials: 1000,
      quick: 20,
      run(random) {
        const factors = [0, 1, 2, 3].map(() => random.normals(100));
        const y = factors[0].map(
          (_, t) => 1 + (factors[0][t - 1] ?? 0) + 0.5 * (factors[1][t - 1] ?? 0) + random.normal(),
        );
        const data = {
          y,
          ...panelOf(
            random,
            factors,
            y.map(() => [12, 8, 4, 1].map((size) => size * random.normal())),
          ),
        };
        return RULES.map(
          (rule, j) =>
            String(
              selectFactorSubset(data, {
                ...RAW,
                factors: 4,
                rule,
                ...(j > 1 && { draws: j === 2 ? 99 : 399, seed: random.seed }),
              }).selected,
            ) === "factor1,factor2",
        );
      },
    },
  ],
  corrections: [
    "Chapter 3 prints uniform loadings, with which no rule finds the true factors. Its figures are those of normal ones.",
    "Chapter 2 scales its errors by a sum of squares where the root is needed.",
  ],
  limits: [
    "The normal interval's coverage in chapter 1, 56.9, is about six points below what its design gives.",
    "The applications' data are not published.",
  ],
};
