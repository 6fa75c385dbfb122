import { bsts, coincidentIndex, createSeries, dailyNowcast, dieboldMariano, fluctuationTest } from "econwasm";
import { ESTIMATES, releaseWorld } from "../../studies/release-world.js";
import { choiceRow, testRow } from "../rows.js";
import { allPlaced, filtered, loadedOn, placed, plus, range, stationary } from "../samples.js";

/** The errors of two forecasts, which share half of their variance. Each is a sum of `horizon` shocks. */
const errorsAt =
  (horizon) =>
  (random, { periods, state, level }) => {
    const [common, ...own] = range(3).map(() => random.normals(periods + horizon));
    const outcome = placed(stationary(random, periods), { level });
    return own.map((shocks, i) => {
      const steps = plus(common, i === 0 && state === "something" ? 1.5 : 1, shocks);
      const forecasts = outcome.map((y, t) => range(horizon).reduce((sum, lag) => sum - steps[t + lag], y));
      return plus(outcome, -1, forecasts);
    });
  };

const comparison = (method, compare, horizon, rest) => ({
  method,
  rows: [testRow(horizon === 1 ? "one step ahead" : `${horizon} steps ahead`, "", rest)],
  sample: errorsAt(horizon),
  call: ([first, second]) => compare(first, second, { horizon }),
  trials: [2000, 2000, 1200],
});

function nowcastSample(random, setting) {
  const { periods, state, level } = setting;
  const [noise, steps, ...predictors] = range(7).map(() => random.normals(periods + 1));
  const trend = plus(noise, state === "moving level" ? 0.3 : 0, filtered(steps, 1));
  const target = plus(trend, state === "something" ? 0.5 : 0, predictors[0]);
  target[periods] = Number.NaN;
  return allPlaced([target, ...predictors], { level });
}

function monthlyGrowth(random, { periods, state, level }) {
  const factor = stationary(random, periods, state === "nothing" ? 0 : 0.5);
  return loadedOn(random, [factor], [[1], [1], [1]], periods).map((values, i) =>
    createSeries(placed(values, { level: level / 1000 }), {
      name: `y${i + 1}`,
      start: "1970-01",
      frequency: "monthly",
    }),
  );
}

/** Releases over `periods` months. The third indicator is replaced by noise if nothing is there. */
function releaseSample(random, { periods, state, level }) {
  return releaseWorld(random.normal, periods, 3).releases.map((release) => ({
    ...release,
    value: level + (state === "nothing" && release.series === "x2" ? random.normal() : release.value),
  }));
}

export default {
  title: "Forecasts and nowcasts",
  design: `Two forecasts share half of their error variance, or the first one's own error is 1.5 times as large. \`bsts\` has five predictors, of which one has a slope of 0 or 0.5,
and its level is fixed or takes steps of 0.3. The coincident index has three series, whose factor has a root of 0 or 0.5. They are growth rates in percent, so their shift is 0.9.
The daily model has T months of three indicators, of which one may be noise. The samplers run one chain with a short burn-in.`,
  experiments: {
    "diebold-mariano": comparison("dieboldMariano", dieboldMariano, 1),
    "diebold-mariano-4": comparison("dieboldMariano", dieboldMariano, 4),
    fluctuation: comparison("fluctuationTest", fluctuationTest, 1),
    "fluctuation-4": comparison("fluctuationTest", fluctuationTest, 4, {
      least: 0.5,
      reason: "Overlapping errors and a window of three tenths leave it little information.",
    }),
    bsts: {
      method: "bsts",
      rows: [
        choiceRow("inclusion of a predictor", (fit) => fit.coefficients[0].inclusionProbability > 0.5, [false, true]),
        choiceRow("Bayes factor of a moving level", (fit) => fit.logBayesFactors.level > 0, [false, true], {
          something: "moving level",
        }),
      ],
      sample: nowcastSample,
      call: (data, options) => bsts(data, { target: "y1", burnIn: 200, thin: 1, chains: 1, ...options }),
      trials: [200, 160, 120],
      draws: [300, 300, 300],
    },
    daily: {
      method: "dailyNowcast",
      rows: [
        choiceRow('a loading, with `"ssvs"`', (fit) => fit.selection.inclusionProbabilities[2] > 0.5, [false, true]),
      ],
      sample: releaseSample,
      call: (data, options) =>
        dailyNowcast(data, { target: ESTIMATES, method: "ssvs", burnIn: 100, thin: 1, chains: 1, ...options }),
      trials: [60, 40, 30],
      draws: [200, 200, 200],
    },
    "coincident-orders": {
      method: "coincidentIndex",
      rows: [choiceRow("orders by BIC, up to 1", (fit) => `${fit.lags},${fit.errorLags}`, ["0,0", "1,0"])],
      sample: monthlyGrowth,
      call: (data) => coincidentIndex(data, { input: "growth", criterion: "bic", maxLags: 1, rivals: false }),
      trials: [200, 160, 120],
      // These tests compare the chosen orders with the others, after the choice.
      unread: /^orders/,
    },
  },
};
