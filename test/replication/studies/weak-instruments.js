import { cells } from "../experiment.js";
import { methods } from "../library.js";
import { loadSchooling, SCHOOLING } from "./schooling.js";

const { iv, ivConfidenceSet, ivTest } = methods;

const STATISTICS = ["t", "robust-t", "anderson-rubin", "kleibergen"];
const lastPiece = (men, options) => ivConfidenceSet(men, { ...SCHOOLING, ...options }).intervals.at(-1);

/** The paper's figure is one run of 99,999 draws. Ours is the mean of twelve. */
const bootstrapRow = (statistic, scheme, weights, figures, quick) => ({
  label: `Table 1, ${statistic}, ${scheme}${weights ? `, ${weights}` : ""}`,
  cells: cells(["lower", "upper", "p-value of zero"], figures),
  trials: 12,
  referenceTrials: 1,
  quick,
  load: loadSchooling,
  run({ seed }, men) {
    const options = { statistic, scheme, weights, draws: 99_999, seed };
    return [...lastPiece(men, options), ivTest(men, { ...SCHOOLING, ...options }).pValue];
  },
});

function simulate(random, strength, heteroskedastic) {
  const instruments = Object.fromEntries(Array.from({ length: 11 }, (_, j) => [`w${j}`, random.normals(400)]));
  const length = Math.hypot(...instruments.w0);
  const w = instruments.w0.map((value) => value / length);
  const y = w.map((value) => random.normal() * (heteroskedastic ? 20 * Math.abs(value) : 1));
  const x = w.map((value, i) => strength * value + 0.9 * y[i] + Math.sqrt(1 - 0.81) * random.normal());
  return [
    { y, x, ...instruments },
    { outcome: "y", endogenous: "x", instruments: Object.keys(instruments), draws: 399, seed: random.seed },
  ];
}

const size = (label, strength, heteroskedastic, tests, quick) => ({
  label,
  cells: tests.map(([statistic, scheme]) => ({
    label: `${statistic}, ${scheme}`,
    ...(statistic === "t" ? { figure: ["4.6", "5.4"], source: "reading" } : { figure: "5.0", source: "truth" }),
    percent: true,
  })),
  trials: 10_000,
  quick,
  run(random) {
    const [data, options] = simulate(random, strength, heteroskedastic);
    return tests.map(([statistic, scheme]) => ivTest(data, { ...options, statistic, scheme }).pValue <= 0.05);
  },
});

export default {
  title: "Davidson and MacKinnon (2008)",
  setup: `The return to schooling in Card's (1995) data, with 95% confidence sets. Each bootstrap row is the mean of 12 runs of 99,999 draws.
The last rows are rejection rates of 5% tests with 11 weak instruments and 400 rows, from 10,000 trials of 399 draws. The text puts the error of the t tests below 0.4 points in large samples.`,
  experiments: [
    {
      label: "Estimates",
      cells: [
        ...cells(
          [
            "2SLS",
            "standard error",
            "t",
            "robust standard error",
            "robust t",
            "Anderson-Rubin",
            "Kleibergen",
            "Sargan",
            "residual correlation",
          ],
          "0.1150 0.0384 2.999 0.0389 2.958 5.020 7.573 7.352 -0.474",
        ),
        {
          label: "concentration",
          figure: "19.92",
          because: "the paper gives no divisor; ours is that of the first-stage F",
        },
      ],
      quick: 1,
      load: loadSchooling,
      run(_, men) {
        const { coefficients, tests, firstStages } = iv(men, SCHOOLING);
        const [, robust, ...others] = STATISTICS.map((statistic) => ivTest(men, { ...SCHOOLING, statistic, draws: 0 }));
        const { estimate, standardError, statistic } = coefficients[1];
        const [{ residualCorrelation, concentration }] = firstStages;
        return [
          estimate,
          standardError,
          statistic,
          robust.standardError,
          ...[robust, ...others, tests.sargan].map((test) => test.statistic),
          residualCorrelation,
          concentration,
        ];
      },
    },
    {
      label: "Table 1, asymptotic",
      cells: cells(
        STATISTICS.flatMap((name) => [`${name}, lower`, "upper"]),
        "0.0399 0.1901 0.0388 0.1913 0.0817 0.2965 0.0584 0.4168",
      ),
      quick: 1,
      load: loadSchooling,
      run: (_, men) => STATISTICS.flatMap((statistic) => lastPiece(men, { statistic, draws: 0 })),
    },
    bootstrapRow("t", "re", undefined, "0.0497 0.3200 0.0021"),
    bootstrapRow("robust-t", "wre", "rademacher", "0.0500 0.3439 0.0021"),
    bootstrapRow("robust-t", "wre", "mammen", "0.0503 0.3424 0.0022"),
    bootstrapRow("anderson-rubin", "wre", "rademacher", "0.0827 0.3021 0.00045", 12),
    bootstrapRow("anderson-rubin", "wre", "mammen", "0.0818 0.3022 0.00049"),
    bootstrapRow("kleibergen", "wre", "rademacher", "0.0582 0.4268 0.0056"),
    bootstrapRow("kleibergen", "wre", "mammen", "0.0577 0.4238 0.0060"),
    {
      label: "Sargan, wur",
      cells: cells(["p-value"], "0.0658"),
      trials: 12,
      referenceTrials: 1,
      load: loadSchooling,
      run: ({ seed }, men) => [ivTest(men, { ...SCHOOLING, statistic: "sargan", draws: 99_999, seed }).pValue],
    },
    size(
      "a = 2, correlation 0.9",
      2,
      false,
      [
        ["t", "re"],
        ["t", "wre"],
        ["anderson-rubin", "wre"],
      ],
      300,
    ),
  ],
  corrections: [
    "Equation (3) divides by the length of the fitted regressor where it should multiply.",
    "The reported standard error divides by n - 7, and the t interval of Table 1 by n. `iv` does the first, and `ivTest` the second.",
    "The Kleibergen set has a second piece, asymptotically from -0.311 to -0.075, which the paper omits. The table above has the upper piece.",
    "The paper does not date its regional dummies. The figures need the South of 1966 and the metropolitan areas of 1976.",
  ],
  limits: ["The other simulation results are published as graphs only."],
};
