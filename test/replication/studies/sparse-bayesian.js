import { scoreSparseFactors } from "econwasm";
import { methods } from "../library.js";
import { named } from "./error-correction.js";

const { sparseBayesianFactors } = methods;

const [N, T] = [100, 100];
const SHARES = [0.2, 0.2, 0.1, 0.1];

function autoregress(random, slope, deviation) {
  const path = [0];
  while (path.length <= T + 50) path.push(slope * path.at(-1) + deviation * random.normal());
  return path.slice(-T);
}

function simulate(random) {
  const factors = [0.3, 0.5, 0.8].map((slope) => autoregress(random, slope, 1));
  // Beta(500 s, 500 (1 - s)) is all but normal.
  const chances = SHARES.map((share) => 0.8 * (share + Math.sqrt((share * (1 - share)) / 501) * random.normal()));
  const loadings = Array.from({ length: N }, () =>
    [0.91, 0.75, 0.64].map((mean, j) => (random.uniform() < chances[j] ? mean + 0.1 * random.normal() : 0)),
  );
  const common = loadings.map((row) =>
    factors[0].map((_, t) => row.reduce((total, value, j) => total + value * factors[j][t], 0)),
  );
  const x = common.map((values) =>
    autoregress(random, Math.max(Math.min(0.3 * random.normal(), 0.95), -0.95), Math.sqrt(0.39993)).map(
      (error, t) => error + values[t],
    ),
  );
  return { loadings, common, data: named(x) };
}

function run(random) {
  const { loadings, common, data } = simulate(random);
  const [base, two, four, oneLayer, normal] = [[3], [2], [4], [3, "one-layer"], [3, "normal"]].map(
    ([factors, form]) => {
      const fit = sparseBayesianFactors(data, {
        factors,
        center: false,
        sampler: "plain",
        outliers: "keep",
        prior: { loadings: form, share: SHARES.slice(0, factors) },
        chains: 1,
        burnIn: 2000,
        draws: 200,
        thin: 10,
        keep: ["loadings", "factors"],
        seed: random.seed,
      });
      return { ...fit, ...scoreSparseFactors(fit, { loadings, common }) };
    },
  );
  const empty = loadings.filter((row) => row.every((value) => value === 0)).length;
  return [
    ...[two, four, oneLayer, normal].map(({ commonError }) => commonError / base.commonError),
    base.exclusionError,
    two.excluded.length - empty,
    four.structure[3][3],
  ];
}

export default {
  title: "Kaufmann and Schumacher (2013)",
  setup: `The sparse design: 100 series of 100 periods, with three factors. The paper has ten samples. Errors of the common component are relative to those of the two-layer prior with three factors.`,
  experiments: [
    {
      label: "Tables 6 and 7",
      // The ratios are set against 1. The text takes a factor with fewer than three loadings as spare.
      cells: [
        { label: "error with 2 factors", figure: "1.65", contrast: 0.65 },
        {
          label: "with 4 factors",
          figure: "1.03",
          contrast: 0.03,
          because: "the spare factor's prior share is not stated",
        },
        { label: "with one layer", figure: "1.00" },
        { label: "with the normal prior", figure: "2.07", contrast: 1.07 },
        { label: "empty rows found, less their number", figure: "-0.6" },
        { label: "excess excluded series, 2 factors", figure: "6.2" },
        { label: "loadings on the spare factor", figure: "0", negligible: true, contrast: 3 },
      ],
      trials: 30,
      referenceTrials: 10,
      run,
    },
  ],
  corrections: [
    "The appendix describes another parameterization than the text. We follow the text, where the shocks' covariance is the identity.",
    "The rotation before the factors are drawn leaves their distribution as it is, so the sampler skips it.",
  ],
  limits: ["Table 1's kurtosis is infinite under the stated prior.", "The Swiss data are not published."],
};
