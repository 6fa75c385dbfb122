import { archTest, autoregression, grangerTest, vectorAutoregression } from "econwasm";
import { choiceRow, testRow, WITH_DRIFT } from "../rows.js";
import { allPlaced, filtered, heavyTailed, placed, plus, range, stationary, walk } from "../samples.js";

/** x(t) = 0.4 x(t - 1) + 0.3 x(t - 2) + e(t), whose roots are these two. */
const secondOrder = (shocks) => [0.2 + Math.sqrt(0.34), 0.2 - Math.sqrt(0.34)].reduce(filtered, shocks);
const causedBy = (cause, shocks, root) =>
  filtered(
    shocks.map((shock, t) => shock + 0.3 * (cause[t - 1] ?? 0)),
    root,
  );

function twoSeries(random, setting) {
  const { periods, state } = setting;
  const shocks = range(2).map(() => (state === "heavy tails" ? heavyTailed(random, periods) : random.normals(periods)));
  if (state === "noise") return allPlaced(shocks, setting);
  if (state === "two lags") return allPlaced(shocks.map(secondOrder), setting);
  const errors = state === "seasons" ? shocks.map((e) => e.map((value, t) => value + 0.6 * (e[t - 12] ?? 0))) : shocks;
  const [first, second] = errors.map((own) => filtered(own, 0.5));
  return allPlaced([state === "something" ? causedBy(second, errors[0], 0.5) : first, second], setting);
}

const lagRow = (rest) =>
  choiceRow("lags by AIC", (fit) => fit.lags, [0, 2], { nothing: "noise", something: "two lags", ...rest });
const AIC = {
  most: 0.35,
  least: 0.65,
  reason:
    'AIC aims at forecasts, and keeps a chance of too many lags at any length. Use `lags: "bic"` to find the order.',
};

/** e(t) = z(t) sqrt(1 + weight e(t - 1)^2) */
function archErrors(random, periods, weight) {
  let last = 0;
  return random.normals(periods).map((z) => (last = z * Math.sqrt(1 + weight * last * last)));
}

export default {
  title: "Autoregressions",
  design: `The series have roots of 0.5, and a cause enters with a weight of 0.3. Lags are chosen for white noise, or for the slopes 0.4 and 0.3.
Here and for \`vecm\`, the portmanteau test faces a moving average of 0.6 at lag 12, and the test of normality Student's t with three degrees of freedom. ARCH has a weight of 0.4.`,
  experiments: {
    var: {
      method: "vectorAutoregression",
      rows: [
        lagRow({ ...AIC, most: 0.2 }),
        testRow("Granger causality", "granger.1", { mayBeAbsent: true }),
        testRow("t of a lag", "equations.0.coefficients.2", { mayBeAbsent: true }),
        testRow("portmanteau", "tests.portmanteau", { something: "seasons" }),
        testRow("normality", "tests.normality", { something: "heavy tails" }),
      ],
      sample: twoSeries,
      call: vectorAutoregression,
      trials: [1200, 1200, 900],
    },
    "var-bic": {
      method: "vectorAutoregression",
      rows: [lagRow({ label: "lags by BIC" })],
      sample: twoSeries,
      call: (data) => vectorAutoregression(data, { lags: "bic" }),
      trials: [600, 600, 600],
      // The experiment "var" reads the tests.
      unread: /./,
    },
    "granger-walks": {
      method: "grangerTest",
      rows: [testRow("in the levels of walks", "", { warning: /unit root/ })],
      sample(random, setting) {
        const { periods, state } = setting;
        const [own, cause] = range(2).map(() => walk(random, periods));
        const changes = cause.map((value, t) => value - (cause[t - 1] ?? 0));
        const first = state === "nothing" ? own : plus(own, 1, causedBy(changes, new Float64Array(periods), 1));
        return allPlaced([first, cause], setting);
      },
      call: (data) => grangerTest(vectorAutoregression(data), { cause: "y2" }),
      trials: [800, 800, 600],
      settings: WITH_DRIFT,
    },
    "ar-lags": {
      method: "autoregression",
      rows: [lagRow(AIC)],
      sample: (random, setting) => twoSeries(random, setting).y1,
      call: (y) => autoregression(y, { draws: 0 }),
      trials: [800, 800, 600],
      // The experiment "ar-slope" reads the tests.
      unread: /./,
    },
    "ar-slope": {
      method: "autoregression",
      rows: [testRow("t of the slope, with one lag", "coefficients.1")],
      sample: (random, setting) =>
        placed(stationary(random, setting.periods, setting.state === "nothing" ? 0 : 0.3), setting),
      call: (y, options) => autoregression(y, { lags: 1, ...options }),
      trials: [1200, 800, 600],
      draws: [99, 99, 99],
      // With one lag, the persistence is the slope.
      unread: /persistence/,
    },
    arch: {
      method: "archTest",
      rows: [testRow("", "")],
      sample: (random, setting) =>
        placed(filtered(archErrors(random, setting.periods, setting.state === "nothing" ? 0 : 0.4), 0.5), setting),
      call: archTest,
      trials: [1200, 800, 600],
      draws: [99, 99, 99],
    },
  },
};
