import { commonTrendsTest, stationarityTest, unitRootTest } from "econwasm";
import { choiceRow, testRow, WITH_DRIFT } from "../rows.js";
import { allPlaced, filtered, integrated, placed, range, stationary, walk } from "../samples.js";

const oneSeries = (walkState) => (random, setting) =>
  placed((setting.state === walkState ? walk : stationary)(random, setting.periods), setting);

const unitRoot = (label, method, draws, rest) => ({
  method: "unitRootTest",
  rows: [testRow(label, "", rest)],
  sample: oneSeries("nothing"),
  call: (y, options) => unitRootTest(y, { method, ...options }),
  trials: [1200, 800, 800],
  draws,
  settings: WITH_DRIFT,
});

function trending(random, setting) {
  const { periods, state } = setting;
  if (state === "shared") return integrated(random, setting, { count: 2, related: true });
  const seriesOf = {
    nothing: () => stationary(random, periods),
    walks: () => walk(random, periods),
    slopes: () => filtered(filtered(random.normals(periods), 1), 1),
  };
  return allPlaced(range(2).map(seriesOf[state]), setting);
}

const PERSISTENT = /so persistent/;

export default {
  title: "Unit roots and trends",
  design: `A walk has changes with an autocorrelation of 0.3, and a stationary series has a root of 0.5. The unit-root tests take
the first as their null, and KPSS the second. \`commonTrendsTest\` has two series. Its alternative to fixed slopes is slopes that are walks.`,
  experiments: {
    adf: unitRoot("ADF", "adf", [99, 99, 0]),
    "df-gls": unitRoot("DF-GLS", "df-gls", [99, 99, 0]),
    "phillips-perron": unitRoot("Phillips-Perron", "phillips-perron", [99, 99, 99]),
    "variance-ratio": unitRoot("variance ratio", "variance-ratio", [99, 99, 0]),
    "trend-choice": {
      method: "unitRootTest",
      rows: [choiceRow("choice of a trend for a walk", (test) => test.deterministic, ["constant", "trend"])],
      sample: (random, { periods, level, state }) =>
        placed(walk(random, periods), { level, drift: state === "nothing" ? 0 : 0.5 }),
      call: (y) => unitRootTest(y, { draws: 0 }),
      trials: [1200, 800, 800],
      // The experiment "adf" reads the test.
      unread: /^$/,
    },
    kpss: {
      method: "stationarityTest",
      rows: [testRow("KPSS", "", { warning: PERSISTENT })],
      sample: oneSeries("something"),
      call: stationarityTest,
      trials: [2000, 2000, 1800],
      settings: WITH_DRIFT,
    },
    "common-trends": {
      method: "commonTrendsTest",
      rows: [
        testRow("`slope`, no trend", "tests.0", { nothing: "walks", something: "slopes" }),
        testRow("`smooth`, no trend", "tests.2", { something: "slopes" }),
        testRow("`drift`, no trend", "tests.4", { something: "walks" }),
        testRow("`drift`, one trend", "tests.5", { nothing: "shared", something: "walks" }),
        testRow("`level`, no trend", "tests.6", { something: "walks", settings: ["plain"] }),
      ],
      sample: trending,
      call: commonTrendsTest,
      trials: [1200, 1200, 900],
      settings: WITH_DRIFT,
    },
  },
};
