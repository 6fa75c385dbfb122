import { cells } from "../experiment.js";
import { methods } from "../library.js";

const { identifiedFactorModel } = methods;

const PATTERNS = ["*0*0", "0*0*", "00**", "**00", "****"];
const TOP = ["1000", "0100", "1000", "0100", "****"];
const patternOf = (i) => [...(TOP[i] ?? PATTERNS[i % 5])];

function simulate(random, series, rho) {
  const path = [
    [0, 0],
    [0, 0],
  ];
  while (path.length < 252) {
    const [[a, b], [c, d]] = [path.at(-1), path.at(-2)];
    path.push([0.5 * a + 0.2 * c + random.normal(), -0.1 * a + 0.2 * b + 0.1 * c + 0.1 * d + random.normal()]);
  }
  const loadings = Array.from({ length: series }, (_, i) =>
    patternOf(i).map((mark) => (mark === "*" ? random.uniform() : Number(mark))),
  );
  let errors = random.normals(series);
  const rows = path.slice(1).map((now, t) => {
    errors = errors.map((error) => rho * error + random.normal());
    return loadings.map((row, i) =>
      [...now, ...path[t]].reduce((total, value, c) => total + value * row[c], errors[i]),
    );
  });
  return { rows: rows.slice(-200), factors: path.slice(-200) };
}

const restrictions = Array.from({ length: 50 }, (_, i) =>
  patternOf(i).flatMap((mark, c) =>
    mark === "*" ? [] : [{ series: `y${i + 1}`, factor: `factor${1 + (c % 2)}`, lag: c >> 1, value: Number(mark) }],
  ),
).flat();
const MODEL = { factors: 2, lags: 2, loadingLags: 1, center: false, chains: 1, sampler: "plain", outliers: "keep" };

const recovery = (rho, errorLags, figures, more = {}) => ({
  label: `Table 1, rho = ${rho}, ${errorLags ? "estimated" : "taken as 0"}`,
  cells: cells(["R-squared of the first factor", "of the second"], figures, { span: 1 }),
  trials: 20,
  referenceTrials: 1,
  ...more,
  run(random) {
    const { rows, factors } = simulate(random, 50, rho);
    const fit = identifiedFactorModel(rows, {
      ...MODEL,
      identification: "none",
      restrictions,
      errorLags,
      burnIn: 500,
      draws: 300,
      seed: random.seed,
    });
    return fit.factors.series.map(
      ({ values }, j) =>
        (factors.reduce((total, row, t) => total + row[j] * values[t], 0) /
          Math.hypot(...values) /
          Math.hypot(...factors.map((row) => row[j]))) **
        2,
    );
  },
});

export default {
  title: "Bai and Wang (2012)",
  setup: `Two factors with one lag in the loadings drive 50 series of 200 periods. Each published figure is of one sample, and ours are means of 20.
Where the errors are persistent, samples differ so much that no number of ours can settle the comparison.`,
  experiments: [
    recovery(0, 0, "0.9557 0.9319", { quick: 4 }),
    recovery(0, 1, "0.9542 0.9293"),
    recovery(0.9, 1, "0.8998 0.8659"),
    recovery(0.99, 1, "0.8329 0.7929"),
    recovery(0.9, 0, "0.6211 0.0010"),
    {
      label: "Table 2, 20 training periods",
      cells: [{ label: "two factors beat one and three, percent", figure: "100", source: "reading", percent: true }],
      trials: 10,
      referenceTrials: 1,
      run(random) {
        const fit = identifiedFactorModel(simulate(random, 50, 0).rows, {
          ...MODEL,
          identification: "identity",
          draws: 2000,
          marginalLikelihood: { training: 20, method: "chib" },
          compare: [{ factors: 1 }, { factors: 3 }],
          seed: random.seed,
        });
        return [fit.comparison.every(({ logBayesFactor }) => logBayesFactor < 0)];
      },
    },
  ],
  corrections: [
    "The mean of the restricted loadings is not conformable as printed. It is that of generalized least squares.",
    "The inverse Wishart's degrees of freedom are printed as the exponent of the determinant.",
  ],
  limits: [
    "The level of Table 2 is that of 50 series, not of the 100 stated.",
    "The yields of the application are not published.",
  ],
};
