import { methods } from "../library.js";
import { named } from "./error-correction.js";

const { generalizedFactorModel, selectDynamicFactors } = methods;

const [N, T] = [60, 120];

/** Outliers of ten standard deviations are at `spoiled` and the period after it, in 15% of the series. */
function simulate(random, spoiled) {
  const shocks = [random.normals(T + 50), random.normals(T + 50)];
  const predictable = [];
  const columns = Array.from({ length: N }, (_, i) => {
    const parts = shocks.map((u) => {
      const [size, slope] = [2 * random.uniform() - 1, 1.6 * random.uniform() - 0.8];
      const path = [0];
      for (const shock of u) path.push(slope * path.at(-1) + size * shock);
      return { path: path.slice(-T), next: slope * path.at(-1) };
    });
    predictable.push(parts[0].next + parts[1].next);
    const x = parts[0].path.map((value, t) => value + parts[1].path[t] + random.normal());
    const deviation = Math.hypot(...x) / Math.sqrt(T);
    return x.map((value, t) => (i < 0.15 * N && (t === spoiled || t - 1 === spoiled) ? value + 10 * deviation : value));
  });
  return { data: named(columns), predictable };
}

const choice = (label, spoiled, robust, shocks, figure, trials, quick) => ({
  label,
  // The paper concludes that outliers turn a choice that is nearly always right into one that is nearly always wrong.
  cells: [{ label: `${shocks} shocks chosen, percent`, figure, percent: true, negligible: true, contrast: 99 - 2.6 }],
  trials,
  referenceTrials: 500,
  quick,
  run: (random) => [
    selectDynamicFactors(simulate(random, spoiled).data, { robust, orderings: 1, seed: random.seed }).factors ===
      shocks,
  ],
});

const forecasts = (label, spoiled, robust, cell, trials) => ({
  label,
  cells: [{ label: "relative squared error of the common forecast", ...cell }],
  trials,
  referenceTrials: 500,
  run(random) {
    const { data, predictable } = simulate(random, spoiled);
    // The paper's common components have no means. A robust fit's centers leave the outliers out.
    const means = Object.values(data)
      .map((values) => values.slice(0, robust ? spoiled : T))
      .map((values) => values.reduce((a, b) => a + b) / values.length);
    const { common } = generalizedFactorModel(data, {
      factors: 2,
      robust,
      ...(robust && { idiosyncraticOutliers: "all" }),
      permutations: 10,
      horizon: 1,
      seed: random.seed,
    }).outlook;
    return [
      (Math.hypot(...predictable.map((value, i) => common.series[i].values[0] - means[i] - value)) /
        Math.hypot(...predictable)) **
        2,
    ];
  },
});

const OPEN = "the outliers' signs and dates, and the VARs' orders, are not stated";

export default {
  title: "Trucíos, Mazzeu, Hotta, Valls Pereira and Hallin (2019)",
  setup: `Two shocks drive 60 series of 120 periods. Outliers of ten standard deviations are added to 15% of the series, at two dates in the middle or at the end.
The robust forecasts are published as graphs only; the range is our reading.`,
  experiments: [
    choice("Table 1, clean", Number.NaN, false, 2, "99.0", 500, 20),
    choice("Table 1, middle", 60, false, 3, "97.4", 500),
    choice("Table 5, middle, wrapping", 60, true, 2, "99.0", 500, 20),
    choice("Table 4, middle, Ma-Genton", 60, "ma-genton", 2, "99.6", 60),
    forecasts("Table 3, clean", Number.NaN, false, { figure: "0.414", contrast: 0.636 - 0.414 }, 300),
    forecasts("Table 3, middle", 60, false, { figure: "0.636", contrast: 0.636 - 0.414, because: OPEN }, 300),
    forecasts("Table 3, end", 118, false, { figure: "0.955", contrast: 0.955 - 0.636, because: OPEN }, 300),
    forecasts("End, robust", 118, true, { figure: ["0.4", "0.7"], source: "reading" }, 100),
  ],
  corrections: [
    "The cleaning rule lacks an absolute value.",
    "Table 3's target is the predictable part of the common component, and not the whole.",
  ],
  limits: [
    "Table 2's mean errors of the responses are dominated by samples in which the first two series barely identify the shocks.",
    "The application's data are not published.",
  ],
};
