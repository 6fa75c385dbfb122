import { getSeries, slice, transform } from "econwasm";
import { cells, contrasted, covers, revised, sharedPanel } from "../experiment.js";
import { methods } from "../library.js";
import { agarch, egarch, garch, gjr, stochasticVolatility, studentT } from "./volatility.js";

const { archTest, autoregression } = methods;

const SCHEMES = ["iid", "recursive-wild", "fixed-wild", "pairs"];
const BURN_IN = 500;
const CONSTANT = garch(0, 0);

function simulate(errors, n, slope, random) {
  const next = errors(random);
  const y = [0];
  while (y.length <= BURN_IN + n) y.push(slope * y.at(-1) + next());
  return y.slice(BURN_IN);
}

/** The paper concludes that the wild bootstrap beats the iid one under ARCH, and the Gaussian interval in short samples. */
const contrastsOf = (errors, n) => [...(errors === CONSTANT ? [] : [[0, 1]]), ...(n <= 100 ? [[1, 4]] : [])];

const coverage = (table, errors, n, slope, figures, quick) => ({
  label: `${table}, n = ${n}, slope ${slope}`,
  cells: contrasted(cells([...SCHEMES, "Gaussian"], figures, { percent: true }), ...contrastsOf(errors, n)),
  trials: 5000,
  referenceTrials: 10_000,
  quick,
  run(random) {
    const y = simulate(errors, n, slope, random);
    const fits = SCHEMES.map(
      (scheme) => autoregression(y, { lags: 1, scheme, level: 0.9, seed: random.seed }).coefficients[1],
    );
    return [...fits.map(({ interval }) => interval), fits[1].asymptoticInterval].map((interval) =>
      covers(interval, slope),
    );
  },
});

const WEIGHTS = ["normal", "mammen", "rademacher"];

const archPValues = (label, name, transformation, figures, amend) => ({
  label: `Table 1, ${label}`,
  cells: cells(
    [1, 2, 3, 4, 5].map((order) => `ARCH(${order})`),
    figures,
    { percent: true, draws: 99_999 },
  ).map(amend),
  referenceTrials: 20_000,
  load: async () =>
    transform(slice(getSeries(await sharedPanel("rmfd-fredmd-2021-12-raw.csv"), name), { to: "2001-08" }), {
      transformation,
    }),
  run: ({ seed }, series) =>
    [1, 2, 3, 4, 5].map((archLags) => archTest(series, { archLags, draws: 99_999, seed }).pValue),
});

export default {
  title: "Gonçalves and Kilian (2004)",
  setup: `Coverage in percent of the symmetric 90% interval for the slope of an AR(1), from 5,000 trials of 999 draws.
Table 1 has bootstrap p-values in percent, from 99,999 draws, on the FRED-MD of 2021-12.`,
  experiments: [
    coverage("Table 2, iid normal", CONSTANT, 50, 0.9, "83.9 83.2 78.7 79.7 76.0"),
    coverage("Table 2, ARCH 0.5", garch(0.5, 0), 50, 0, "77.5 88.9 87.9 89.5 84.8", 400),
    coverage("Table 2, GARCH 0.3, 0.65", garch(0.3, 0.65), 100, 0.9, "81.5 87.9 85.6 85.3 82.5"),
    coverage("Table 2, ARCH 0.5", garch(0.5, 0), 400, 0, "68.5 90.0 89.4 89.9 88.3"),
    coverage("Table 3, t ARCH 0.5", garch(0.5, 0, studentT), 100, 0, "70.6 88.0 87.8 89.0 84.8"),
    coverage("Table 4, EGARCH", egarch, 100, 0, "73.8 90.0 89.3 89.4 86.1"),
    coverage("Table 4, AGARCH", agarch, 100, 0, "74.8 89.8 89.3 89.5 86.2"),
    coverage("Table 4, GJR", gjr, 100, 0, "75.8 90.2 89.6 89.3 86.2"),
    coverage("Table 4, stochastic volatility", stochasticVolatility(0.936, 0.424), 100, 0, "78.2 89.5 88.8 89.7 86.2"),
    {
      label: "Table 5, ARCH 0.5, n = 50, slope 0.9",
      cells: cells(WEIGHTS, "84.4 85.2 85.4", { percent: true }),
      trials: 5000,
      referenceTrials: 10_000,
      run(random) {
        const y = simulate(garch(0.5, 0), 50, 0.9, random);
        return WEIGHTS.map((weights) =>
          covers(autoregression(y, { lags: 1, weights, level: 0.9, seed: random.seed }).coefficients[1].interval, 0.9),
        );
      },
    },
    archPValues("federal funds rate", "FEDFUNDS", "none", "3.37 0.45 0.71 0.94 0.90", (cell) => ({
      ...cell,
      because: "the cause is not known",
    })),
    archPValues("CPI inflation", "CPIAUCSL", "log-difference", "0.50 1.13 1.79 2.35 2.05", (cell) => ({
      ...revised(cell),
      because: "ours are lower at every order, perhaps because the data have been revised",
    })),
  ],
  corrections: [
    "The iid column reproduces only with classical standard errors, which the paper does not say. That scheme uses them.",
    "The recursive estimator is printed with the observed lags. It must use the draw's own.",
    "The EGARCH process has the squared shock, as printed, where textbooks have its absolute value.",
  ],
};
