import { bootstrap, elasticNet, graphicalLasso, ols, waldTest } from "econwasm";
import { choiceRow, testRow, WITH_DRIFT } from "../rows.js";
import { allPlaced, filtered, heavyTailed, placed, plus, range, stationary, walk } from "../samples.js";

const slopeOf = (state) => (state === "something" ? 0.3 : 0);

function regression(random, setting) {
  const { periods, state, level } = setting;
  const [x, w, shocks] = range(3).map(() => random.normals(periods));
  const moved = placed(x, { level: 0, drift: setting.drift });
  const scale = Math.hypot(1, (setting.drift * periods) / Math.sqrt(12));
  const centered = moved.map((value) => (value - (setting.drift * periods) / 2) / scale);
  const errorsOf = {
    "unequal variances": () => shocks.map((shock, t) => shock * Math.exp(0.4 * centered[t])),
    autocorrelation: () => filtered(shocks, 0.4),
    "heavy tails": () => heavyTailed(random, periods),
    curve: () => shocks.map((shock, t) => shock + centered[t] + 0.3 * centered[t] ** 2),
  };
  const y = plus(errorsOf[state]?.() ?? shocks, slopeOf(state), centered);
  return { y: placed(y, { level }), x: placed(moved, { level }), w: placed(w, { level }) };
}

/** The t test of one regressor, where `columnsOf` gives it, the errors and any further columns. */
const slopeTest = (label, columnsOf, options, { row, ...rest } = {}) => ({
  method: "ols",
  rows: [testRow(label, "coefficients.1", row)],
  sample(random, setting) {
    const { x, errors, ...others } = columnsOf(random, setting.periods);
    return { y: placed(plus(errors, slopeOf(setting.state), x), setting), x: placed(x, setting), ...others };
  },
  call: (data, drawn) => ols(data, { outcome: "y", regressors: "x", ...options, ...drawn }),
  trials: [1200, 1200, 900],
  // The experiment "ols" reads the other tests.
  unread: /^(tests|fTest)/,
  ...rest,
});

function unequal(random, periods) {
  const x = random.normals(periods);
  return { x, errors: random.normals(periods).map((shock, t) => shock * Math.exp(0.4 * x[t])) };
}
const twoOf = (seriesOf) => (random, periods) => ({ x: seriesOf(random, periods), errors: seriesOf(random, periods) });
function clustered(random, periods) {
  const group = range(periods).map((t) => Math.floor(t / 5));
  const withEffects = () => {
    const effects = random.normals(periods / 5);
    return random.normals(periods).map((own, t) => (own + effects[group[t]]) / Math.SQRT2);
  };
  return { x: withEffects(), errors: withEffects(), group };
}

function tenRegressors(random, setting) {
  const [errors, ...regressors] = range(11).map(() => random.normals(setting.periods));
  const y = regressors.slice(0, setting.state === "nothing" ? 0 : 3).reduce((sum, x) => plus(sum, 0.5, x), errors);
  return allPlaced([y, ...regressors], setting);
}
const keptBy = ({ coefficients }) =>
  coefficients.flatMap(({ name, estimate }, j) => (j > 0 && estimate !== 0 ? [name] : [])).join();
const TRUE_REGRESSORS = "y2,y3,y4";
const lasso = (rows, options) => ({
  method: "elasticNet",
  rows,
  sample: tenRegressors,
  call: (data) => elasticNet(data, { outcome: "y1", ...options }),
  trials: [400, 400, 300],
});

const linksOf = ({ precision }) =>
  precision.flatMap((row, i) => row.flatMap((value, j) => (j > i && value !== 0 ? [`${i}-${j}`] : []))).join();
const NO_HELP = /no better than/;

export default {
  title: "Regressions",
  design: `A slope is 0 or 0.3. With a drift, the regressor trends. The diagnostics face errors with a deviation of exp(0.4 x), a root of 0.4,
Student's t with three degrees of freedom, or a term 0.3 x². Autocorrelated regressors and errors have roots of 0.5. Clusters have five rows, and hold half of the variance.
The lasso has ten regressors, of which none or three have slopes of 0.5. The graphical lasso has six series, of which none or two pairs have a correlation of 0.5.`,
  experiments: {
    ols: {
      method: "ols",
      rows: [
        testRow("t", "coefficients.1"),
        testRow("F", "fTest"),
        testRow("Breusch-Pagan", "tests.breuschPagan", { something: "unequal variances" }),
        testRow("Breusch-Godfrey", "tests.breuschGodfrey", { something: "autocorrelation" }),
        testRow("Jarque-Bera", "tests.jarqueBera", { something: "heavy tails" }),
        testRow("RESET", "tests.reset", { something: "curve" }),
      ],
      sample: regression,
      call: (data) => ols(data, { outcome: "y" }),
      trials: [1600, 1600, 1200],
      settings: WITH_DRIFT,
    },
    wald: {
      method: "waldTest",
      rows: [testRow("of two slopes", "")],
      sample: regression,
      call: (data) => waldTest(ols(data, { outcome: "y" }), { restrictions: ["x = 0", "w = 0"] }),
      trials: [1200, 1200, 900],
    },
    "ols-unequal": slopeTest("t, unequal variances", unequal, {}, { row: { warning: /heteroskedastic/ } }),
    "ols-autocorrelated": slopeTest("t, autocorrelation", twoOf(stationary), {}, { row: { warning: /autocorrelat/ } }),
    "ols-walks": slopeTest("t, walks", twoOf(walk), {}, { row: { warning: /autocorrelat/ }, settings: WITH_DRIFT }),
    "ols-hc1": slopeTest('t with `"hc1"`, unequal variances', unequal, { covariance: "hc1" }),
    "ols-hac": slopeTest(
      't with `"hac"`, autocorrelation',
      twoOf(stationary),
      { covariance: "hac" },
      { row: { warning: /too short/ }, settings: ["plain", "far"] },
    ),
    "ols-cluster": slopeTest("t with `cluster`", clustered, { cluster: "group" }, { row: { warning: /clusters/ } }),
    "ols-wild": slopeTest(
      "t with `cluster` and `draws`",
      clustered,
      { cluster: "group" },
      { draws: [99, 99, 99], trials: [800, 800, 600] },
    ),
    bootstrap: {
      method: "bootstrap",
      rows: [testRow("of a mean", "coefficients.0")],
      sample: (random, { periods, state, level }) => ({
        x: placed(random.normals(periods), { level: level + slopeOf(state) }),
        level: new Float64Array(periods).fill(level),
      }),
      call: ({ x, level }, options) =>
        bootstrap(x, {
          statistic: (draw) => draw.reduce((sum, value) => sum + value, 0) / draw.length - level[0],
          ...options,
        }),
      trials: [800, 800, 600],
      draws: [199, 199, 199],
    },
    lasso: lasso([
      choiceRow("exactly the true regressors", keptBy, ["", TRUE_REGRESSORS], {
        warning: NO_HELP,
        least: 0,
        reason:
          'The least error in cross-validation keeps needless regressors, with small slopes. To select, use `choice: "one-error"`.',
      }),
      choiceRow("all the true regressors", keptBy, [""], {
        warning: NO_HELP,
        isRight: (kept) => kept.startsWith(TRUE_REGRESSORS),
      }),
    ]),
    "lasso-one-error": lasso([choiceRow('exactly those, with `"one-error"`', keptBy, ["", TRUE_REGRESSORS])], {
      choice: "one-error",
    }),
    "graphical-lasso": {
      method: "graphicalLasso",
      rows: [choiceRow("exactly the true links", linksOf, ["", "0-1,2-3"])],
      sample(random, setting) {
        const series = range(6).map(() => random.normals(setting.periods));
        if (setting.state === "something")
          for (const i of [0, 2]) series[i] = plus(series[i], 1 / Math.sqrt(3), series[i + 1]);
        return allPlaced(series, setting);
      },
      call: graphicalLasso,
      trials: [600, 600, 600],
    },
  },
};
