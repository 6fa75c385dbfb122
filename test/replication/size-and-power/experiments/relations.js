import { cointegratingRegression, engleGranger, selfNormalizedTest, shinTest, vecm, zeroSumTest } from "econwasm";
import { testRow, WITH_DRIFT } from "../rows.js";
import { allPlaced, heavyTailed, integrated, range } from "../samples.js";

const pair = (relatedState) => (random, setting) =>
  integrated(random, setting, { count: 2, related: setting.state === relatedState });
const sloped = (slope) => (random, setting) =>
  integrated(random, setting, { count: 2, related: true, slope: slope + (setting.state === "nothing" ? 0 : 0.2) });

const shin = (label, method, rest) => ({
  method: "shinTest",
  rows: [testRow(label, "", { warning: /so persistent/, ...rest })],
  sample: pair("nothing"),
  call: (data, options) => shinTest(data, { method, ...options }),
  trials: [800, 600, 600],
  draws: [99, 99, 0],
  settings: WITH_DRIFT,
});

const slopeTest = (label, method) => ({
  method: "cointegratingRegression",
  rows: [testRow(`t of the slope, by ${label}`, "coefficients.1", { warning: /selfNormalizedTest/ })],
  sample: sloped(0),
  call: (data) => cointegratingRegression(data, { method }),
  trials: [1200, 1200, 900],
  settings: WITH_DRIFT,
});

/**
 * dy1(t) = -0.4 z(t - 1) + e1(t), where z = y1 - y2. The state "something" lets y3 enter z and adjust to it.
 * A drift moves all series so that z stays as it is.
 */
function correcting(random, setting) {
  const { periods, state, drift } = setting;
  const shocks = range(3).map(() => (state === "heavy tails" ? heavyTailed(random, periods) : random.normals(periods)));
  const errors = state === "seasons" ? shocks.map((e) => e.map((value, t) => value + 0.6 * (e[t - 12] ?? 0))) : shocks;
  const [weight, loading] = state === "something" ? [0.3, -0.3] : [0, 0];
  const y = range(3).map(() => new Float64Array(periods));
  for (let t = 1; t < periods; t++) {
    const z = y[0][t - 1] - y[1][t - 1] + weight * y[2][t - 1];
    y[0][t] = y[0][t - 1] - 0.4 * z + errors[0][t] + drift * (1 - weight);
    y[1][t] = y[1][t - 1] + errors[1][t] + drift;
    y[2][t] = y[2][t - 1] + loading * z + errors[2][t] + drift;
  }
  return allPlaced(y, { level: setting.level });
}

const SHORT = /reject too often/;
const restricted = (label, restriction) => ({
  method: "vecm",
  rows: [testRow(label, "restrictionTest")],
  sample: correcting,
  call: (data, options) => vecm(data, { rank: 1, ...restriction, ...options }),
  draws: [99, 99, 0],
  trials: [600, 600, 600],
  settings: WITH_DRIFT,
  // The experiment "vecm" reads the rest.
  unread: /^(equations|tests)/,
});

export default {
  title: "Cointegrating relations",
  design: `A series is a multiple of a walk plus an error with a root of 0.5, whose shocks have a correlation of 0.5 with the walk's.
A false null is off by 0.2. Engle and Granger's null, and Shin's alternative, is two independent walks. \`vecm\` is given the rank 1 for three series,
of which the first closes 0.4 of its gap to the second in each period. The third stays out of the relation, or has a weight of 0.3 and a loading of -0.3.`,
  experiments: {
    "engle-granger": {
      method: "engleGranger",
      rows: [testRow("", "")],
      sample: pair("something"),
      call: engleGranger,
      trials: [800, 600, 600],
      draws: [99, 99, 0],
      settings: WITH_DRIFT,
    },
    shin: shin("by D-OLS", "d-ols"),
    "shin-im-ols": shin("by IM-OLS", "im-ols", {
      least: 0.4,
      reason: "The bandwidth of Andrews (1991) grows with the sample if there is no relation, which costs power.",
    }),
    "self-normalized": {
      method: "selfNormalizedTest",
      rows: [testRow("", "")],
      sample: sloped(0),
      call: selfNormalizedTest,
      trials: [800, 600, 450],
      draws: [99, 99, 99],
      settings: WITH_DRIFT,
    },
    "im-ols": slopeTest("IM-OLS", "im-ols"),
    "fm-ols": slopeTest("FM-OLS", "fm-ols"),
    "d-ols": slopeTest("D-OLS", "d-ols"),
    "zero-sum": {
      method: "zeroSumTest",
      rows: [testRow("", "", { warning: /too often/ })],
      sample: sloped(1),
      call: zeroSumTest,
      trials: [160, 120, 90],
      draws: [99, 99, 99],
      settings: WITH_DRIFT,
    },
    "vecm-beta": restricted("restriction on beta", { beta: "y3 = 0" }),
    "vecm-alpha": restricted("restriction on alpha", { alpha: "y3" }),
    vecm: {
      method: "vecm",
      rows: [
        testRow("exclusion", "seriesTests.2.exclusion", { warning: SHORT }),
        testRow("weak exogeneity", "seriesTests.2.weakExogeneity", { warning: SHORT }),
        testRow("t of a loading", "equations.2.coefficients.0", { warning: SHORT }),
        testRow("portmanteau", "tests.portmanteau", { something: "seasons" }),
        testRow("normality", "tests.normality", { something: "heavy tails" }),
      ],
      sample: correcting,
      call: (data) => vecm(data, { rank: 1 }),
      trials: [800, 800, 600],
      settings: WITH_DRIFT,
    },
  },
};
