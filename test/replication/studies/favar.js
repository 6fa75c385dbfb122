import { cells, covers } from "../experiment.js";
import { methods } from "../library.js";
import { named } from "./error-correction.js";

const { favar, impulseResponse } = methods;

function simulate(random, periods, loadings, impact) {
  const rows = [];
  let factors = [0, 0];
  for (let t = -50; t < periods; t++) {
    const [first, second] = random.normals(2);
    factors = factors.map((value, k) => 0.4 * value + impact[k][0] * first + impact[k][1] * second);
    if (t >= 0) rows.push(factors);
  }
  return named(loadings.map(([a, b]) => rows.map(([f, g]) => a * f + b * g + random.normal())));
}

/** The columns are made orthogonal, so that the recursive scheme holds too. */
function soundLoadings(random, series) {
  const rest = Array.from({ length: series - 2 }, () => [2 * random.normal(), random.normal()]);
  const shift = rest.reduce((total, [a, b]) => total + a * b, 1) / rest.reduce((total, [a]) => total + a * a, 0);
  return [[1, 1], [0, 1], ...rest.map(([a, b]) => [a, b - shift * a])];
}

function coverageOf(data, truth, identification, procedure, horizons, seed) {
  const shock = identification === "recursive" ? "factor1" : "y1";
  const fit = favar(data, {
    factors: 2,
    lags: 1,
    standardize: false,
    outliers: "keep",
    identification,
    triangle: "upper",
    signs: [{ shock, series: "y1", sign: Math.sign(truth) }],
  });
  const [{ lower, upper }] = impulseResponse(fit, {
    series: "y1",
    shocks: shock,
    horizon: 5,
    procedure,
    draws: 199,
    seed,
  }).responses;
  return horizons.map((h) => covers([lower[h], upper[h]], truth * 0.4 ** h));
}

const substitute = (identification, procedure, periods, series, figures, quick) => ({
  label: `Substitute: ${identification}, ${procedure.toUpperCase()}, T = ${periods}, N = ${series}`,
  cells: cells(["impact", "horizon 1", "horizon 2"], figures, { percent: true, source: "check" }),
  trials: 400,
  referenceTrials: 450,
  quick,
  run: (random) =>
    coverageOf(
      simulate(random, periods, soundLoadings(random, series), [
        [1, 0],
        [0, 1],
      ]),
      1,
      identification,
      procedure,
      [0, 1, 2],
      random.seed,
    ),
});

export default {
  title: "Yamamoto (2017)",
  setup: `Coverage in percent of 95% bands, from 199 draws, in 4,000 trials for Table 1 and 400 elsewhere. Most of the paper's tables do not follow from its description, and its design breaks
the recursive scheme's assumptions. So the other rows are a design in which all schemes hold. Their check values are from a separate simulation of
about 450 trials, which is too few to settle most of them.`,
  experiments: [
    {
      label: "Table 1, short-run, A, T = 120, N = 50",
      cells: cells(["impact", "horizon 1", "horizon 3", "horizon 5"], "90.2 98.0 96.4 95.5", {
        percent: true,
        because: "the described design does not give it",
      }),
      trials: 4000,
      referenceTrials: 3000,
      run(random) {
        const loadings = Array.from({ length: 50 }, (_, i) => [i === 1 ? 0 : random.normal(), random.normal()]);
        return coverageOf(
          simulate(random, 120, loadings, [
            [1, 0.5],
            [0, 1],
          ]),
          loadings[0][0],
          "short-run",
          "a",
          [0, 1, 3, 5],
          random.seed,
        );
      },
    },
    substitute("short-run", "a", 120, 50, "94 95 92"),
    substitute("long-run", "a", 120, 50, "91 94 90"),
    substitute("recursive", "a", 120, 50, "92 94 93"),
    substitute("recursive", "b", 120, 50, "72 89 91"),
    substitute("recursive", "a", 240, 10, "87 92 90", 20),
    substitute("recursive", "b", 240, 10, "64 84 86"),
  ],
  corrections: [
    "The simulated impact matrix is upper triangular, although the text defines a lower one.",
    "A draw's components have any signs and order, so its VAR must be turned back before the bias is averaged.",
    "The printed wild bootstrap multiplies each VAR error apart, which removes their correlation. It is an option, and not our default.",
  ],
};
