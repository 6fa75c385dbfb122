import { bootstrapRank, jackknifeRank, johansen, penalizedRank, reversedRank, sparseVecm } from "econwasm";
import { choiceRow, testRow, WITH_DRIFT } from "../rows.js";
import { integrated } from "../samples.js";

const sample = (random, setting) => integrated(random, setting, { count: 3, related: setting.state === "something" });
const rankRow = (rest) => choiceRow("rank", (result) => result.rank, [0, 1], rest);
const MISSING_LAG = { warning: /one more lag/ };
const shared = { rows: [rankRow(MISSING_LAG)], sample, settings: WITH_DRIFT };

const reversed = (label, statistic, rest) => ({
  ...shared,
  method: "reversedRank",
  rows: [
    choiceRow(label, (result) => result.rank > 0, [true, false], {
      nothing: "something",
      something: "nothing",
      ...rest,
    }),
  ],
  call: (data) => reversedRank(data, { statistic }),
  trials: [300, 200, 200],
  // These tests give the rank.
  unread: /^tests/,
});

export default {
  title: "The cointegration rank",
  design: `There are three independent walks, or the first is the second plus an error with a root of 0.5. The null of \`reversedRank\`
is that relation: it errs if it denies it, and is right if it finds none among the walks.`,
  experiments: {
    johansen: {
      ...shared,
      method: "johansen",
      rows: [rankRow(MISSING_LAG), testRow("maximum eigenvalue, of rank 0", "tests.0.maxEigen", MISSING_LAG)],
      call: johansen,
      trials: [800, 600, 600],
      // The trace tests give the rank.
      unread: /trace/,
    },
    "bootstrap-rank": {
      ...shared,
      method: "bootstrapRank",
      call: bootstrapRank,
      trials: [600, 400, 300],
      draws: [39, 39, 39],
      // The trace tests give the rank, and the row of johansen has the same bootstrap of the maximum eigenvalue.
      unread: /trace|maxEigen/,
    },
    "jackknife-rank": {
      ...shared,
      method: "jackknifeRank",
      call: jackknifeRank,
      trials: [800, 800, 600],
      // One statistic gives the rank, and the others are there to be compared with it.
      unread: /^tests/,
    },
    "penalized-rank": { ...shared, method: "penalizedRank", call: penalizedRank, trials: [800, 600, 600] },
    "sparse-rank": {
      ...shared,
      method: "sparseVecm",
      rows: [rankRow()],
      // The rank does not depend on the fit that follows it, which these options keep short.
      call: (data) => sparseVecm(data, { maxIterations: 1, betaPenalty: 0.1, gammaPenalty: 1, precisionPenalty: 10 }),
      trials: [300, 200, 150],
    },
    "reversed-rank": reversed("rank", "plain", {
      least: 0,
      reason: "With an odd number of series it cannot reject the rank 1, and its result says so.",
    }),
    "reversed-augmented": reversed('rank with `"augmented"`', "augmented", {
      least: 0.5,
      reason: "Once a mean is taken out, the test has little power against the rank 0.",
    }),
  },
};
