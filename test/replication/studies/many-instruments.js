import { cells } from "../experiment.js";
import { methods } from "../library.js";

const { ivTest } = methods;

const N = 100;

/** The structural equation has no constant, but the instruments have one. */
function simulate(random, count, concentration, correlation) {
  const instruments = Object.fromEntries(
    Array.from({ length: count }, (_, j) => [`z${j}`, j === 0 ? new Array(N).fill(1) : random.normals(N)]),
  );
  const length = Math.hypot(...instruments.z1);
  const v = random.normals(N);
  const x = v.map((value, i) => (Math.sqrt(concentration) * instruments.z1[i]) / length + value);
  const y = v.map((value) => correlation * value + Math.sqrt(1 - correlation ** 2) * random.normal());
  return [
    { y, x, ...instruments },
    {
      outcome: "y",
      endogenous: "x",
      instruments: Object.keys(instruments),
      constant: false,
      estimator: "liml",
      draws: 399,
      seed: random.seed,
    },
  ];
}

const NEAR_NOMINAL = {
  percent: true,
  source: "reading",
  referenceTrials: Infinity,
  allowance: { size: 1, reason: "the text says only that the distortion is very small" },
};

const design = (count, concentration, correlation, normal, quick) => ({
  label: `${count} instruments, concentration ${concentration}, correlation ${correlation}`,
  cells: [
    ...cells(["MRE percentile-t", "MRE percentile"], "95 95", { ...NEAR_NOMINAL, contrast: normal && 95 - normal }),
    ...(normal ? cells(["normal, corrected errors"], normal, { percent: true, contrast: 95 - normal }) : []),
  ],
  trials: 4000,
  referenceTrials: 1000,
  quick,
  run(random) {
    const [data, options] = simulate(random, count, concentration, correlation);
    const [studentized, plain] = ["corrected-t", "estimate"].map((statistic) =>
      ivTest(data, { ...options, statistic }),
    );
    return [studentized.pValue, plain.pValue, studentized.asymptoticPValue].map((pValue) => pValue > 0.05);
  },
});

export default {
  title: "Kaffo Melou (2014), chapter 3",
  setup: `How often, in percent, a 5% test of LIML accepts a true null, with 100 rows, from 4,000 trials of 399 draws. The text calls the
modified bootstrap's rates very close to 95, and gives no figure for them.`,
  experiments: [design(20, 4, 0.8, "85"), design(50, 4, 0.8, "80", 150), design(30, 4, 0.1), design(30, 16, 0.8)],
  corrections: [
    "The bias-corrected concentration is once printed without the square on the correlation.",
    "For several regressors, the correction's maximum of a matrix and zero is not defined. We cut its eigenvalues relative to the errors' covariance at zero, so that units do not matter.",
  ],
  limits: ["The results are published as graphs, so only the rates in the text can be compared."],
};
