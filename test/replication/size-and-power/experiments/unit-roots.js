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
  trials: [600, 400, 300],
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
    adf: unitRoot("ADF", "adf", [39, 39, 0]),
    "df-gls": unitRoot("DF-GLS", "df-gls", [39, 39, 0]),
    "phillips-perron": unitRoot("Phillips-Perron", "phillips-perron", [39, 39, 39]),
    "variance-ratio": unitRoot("variance ratio", "variance-ratio", [39, 39, 0]),
    "trend-choice": {
      method: "unitRootTest",
      rows: [
        choiceRow("choice of a trend for a walk", (test) => test.deterministic, ["constant", "trend"], {
          most: 0.35,
          reason:
            "A needless trend costs only power, while a missed one spoils the size, so the rule leans to a trend.",
        }),
      ],
      sample: (random, { periods, level, state }) =>
        placed(walk(random, periods), { level, drift: state === "nothing" ? 0 : 0.5 }),
      call: (y) => unitRootTest(y, { draws: 0 }),
      trials: [600, 400, 300],
    },
    kpss: {
      method: "stationarityTest",
      rows: [testRow("KPSS", "", { warning: PERSISTENT })],
      sample: oneSeries("something"),
      call: stationarityTest,
      trials: [1000, 1000, 600],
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
      trials: [600, 600, 300],
      settings: WITH_DRIFT,
    },
  },
};
