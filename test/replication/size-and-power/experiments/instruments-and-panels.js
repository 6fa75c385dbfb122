import { dynamicPanel, iv, ivConfidenceSet, ivTest, nonlinearPanel, panelFactorIndex } from "econwasm";
import { choiceRow, testRow } from "../rows.js";
import { filtered, longTable, placed, plus, range, stationary } from "../samples.js";

const MODEL = { outcome: "y", endogenous: "x", instruments: ["z1", "z2", "z3"] };

/** x = strength (z1 + z2 + z3) + v and y = slope x + u, where u and v are correlated. */
const instrumented =
  (strengthAt) =>
  (random, { periods, state, level }) => {
    const [z1, z2, z3, v, own] = range(5).map(() => random.normals(periods));
    const correlation = state === "exogenous" ? 0 : 0.5;
    const u = own.map((shock, t) => Math.sqrt(1 - correlation ** 2) * shock + correlation * v[t]);
    const x = [z1, z2, z3].reduce((sum, z) => plus(sum, state === "irrelevant" ? 0 : strengthAt(periods), z), v);
    const y = plus(plus(u, state === "something" ? 0.3 : 0, x), state === "invalid" ? 0.3 : 0, z1);
    return Object.fromEntries(
      Object.entries({ y, x, z1, z2, z3 }).map(([name, values]) => [name, placed(values, { level })]),
    );
  };
const strong = instrumented(() => 0.5);
const weak = instrumented((periods) => 1 / Math.sqrt(periods));
const WEAK = { least: 0, reason: "Weak instruments say little of the slope at any length." };

const LONG_FORM = { outcome: "y", unit: "unit", period: "period" };
const SHAPES = { long: (periods) => [10, periods], wide: (periods) => [periods, 10] };

const dynamic = (label, shape, trials, rest) => ({
  method: "dynamicPanel",
  rows: [testRow(label, "coefficients.0", rest)],
  sample(random, { periods, state, level }) {
    const [units, length] = SHAPES[shape](periods);
    const root = state === "nothing" ? 0 : 0.1;
    return longTable(units, length, () => ({
      y: placed(stationary(random, length, root), { level: level + random.normal() }),
    }));
  },
  call: (data, options) => dynamicPanel(data, { ...LONG_FORM, ...options }),
  trials,
  draws: [39, 39, 39],
});

function binaryPanel(random, { periods, state, level }) {
  return longTable(periods, 10, () => {
    const [effect, x] = [0.5 * random.normal(), random.normals(10)];
    const latent = plus(random.normals(10), state === "nothing" ? 0 : 0.1, x);
    return { y: latent.map((value) => Number(value + effect > 0)), x: placed(x, { level: level + effect }) };
  });
}

function indicatorPanel(random, { periods, state, level }) {
  const shocks = () => random.normals(periods).map((z) => (state === "nothing" ? z : (z * z - 1) / Math.SQRT2));
  return longTable(5, periods, () => {
    const index = filtered(shocks(), 0.5);
    return Object.fromEntries(["a", "b", "c"].map((name) => [name, placed(plus(shocks(), 1, index), { level })]));
  });
}

export default {
  title: "Instruments and panels",
  design: `Three instruments have first-stage slopes of 0.5, or of 1 / √T if they are weak, and the two errors have a correlation of 0.5. The slope is 0 or 0.3,
and an invalid instrument enters the outcome with 0.3. In panels the slope is 0 or 0.1. The panel index has five units and three indicators, with normal or chi-squared shocks.`,
  experiments: {
    iv: {
      method: "iv",
      rows: [
        testRow("t", "coefficients.1"),
        testRow("first-stage F", "firstStages.0", { nothing: "irrelevant", something: "nothing" }),
        testRow("Sargan", "tests.sargan", { something: "invalid" }),
        testRow("Wu-Hausman", "tests.wuHausman", { nothing: "exogenous", something: "nothing" }),
      ],
      sample: strong,
      call: (data) => iv(data, MODEL),
      trials: [1200, 1200, 900],
      // With one regressor, the F test is the t test.
      unread: /fTest/,
    },
    "iv-robust": {
      method: "iv",
      rows: [
        testRow('first-stage F with `"hc1"`', "firstStages.0", {
          nothing: "irrelevant",
          something: "nothing",
          warning: /weak/,
        }),
        testRow('Hansen with `"hc1"`', "tests.hansen", { something: "invalid" }),
        testRow('Wu-Hausman with `"hc1"`', "tests.wuHausman", { nothing: "exogenous", something: "nothing" }),
      ],
      sample: strong,
      call: (data) => iv(data, { ...MODEL, covariance: "hc1" }),
      trials: [1200, 1200, 900],
      // The experiment "iv" reads these.
      unread: /fTest|sargan|coefficients/,
    },
    "iv-weak": {
      method: "iv",
      rows: [testRow("t, weak instruments", "coefficients.1", { warning: /weak/, ...WEAK })],
      sample: weak,
      call: (data) => iv(data, MODEL),
      trials: [800, 800, 600],
      // The experiment "iv" reads these.
      unread: /fTest|tests|firstStages/,
    },
    "iv-test": {
      method: "ivTest",
      rows: [testRow("Anderson-Rubin", "")],
      sample: strong,
      call: (data, options) => ivTest(data, { ...MODEL, ...options }),
      trials: [800, 800, 600],
      draws: [39, 39, 39],
    },
    "iv-set": {
      method: "ivConfidenceSet",
      rows: [
        choiceRow(
          "leaves out zero, weak instruments",
          ({ intervals }) => intervals.some(([low, high]) => low <= 0 && 0 <= high),
          [true, false],
          { most: 0.075, ...WEAK },
        ),
      ],
      sample: weak,
      call: (data, options) => ivConfidenceSet(data, { ...MODEL, ...options }),
      trials: [300, 200, 180],
      draws: [39, 39, 39],
      // The curve gives the set.
      unread: /curve/,
    },
    "dynamic-long": dynamic("t, 10 units over T periods", "long", [600, 400, 300]),
    "dynamic-wide": dynamic("t, T units over 10 periods", "wide", [600, 400, 300]),
    probit: {
      method: "nonlinearPanel",
      rows: [
        testRow("t, T units over 10 periods", "coefficients.0"),
        testRow("the same by maximum likelihood", "maximumLikelihood.0"),
      ],
      sample: binaryPanel,
      call: (data, options) => nonlinearPanel(data, { ...LONG_FORM, regressors: "x", ...options }),
      trials: [300, 200, 90],
      draws: [39, 39, 39],
    },
    "panel-index": {
      method: "panelFactorIndex",
      rows: ["skewness", "kurtosis", "omnibus"].map((name) => testRow(`normality, ${name}`, `normality.${name}`)),
      sample: indicatorPanel,
      call: (data) => panelFactorIndex(data, { unit: "unit", period: "period", indicators: ["a", "b", "c"] }),
      trials: [300, 200, 120],
    },
  },
};
