import { bootstrapRank, jackknifeRank, johansen, penalizedRank, reversedRank, sparseVecm } from "econwasm";
import { choiceRow, testRow, WITH_DRIFT } from "../rows.js";
import { integrated } from "../samples.js";

const sample = (random, setting) => integrated(random, setting, { count: 3, related: setting.state === "something" });
const rankRow = (rest) => choiceRow("rank", (result) => result.rank, [0, 1], rest);
const shared = { rows: [rankRow()], sample, settings: WITH_DRIFT };

export default {
  title: "The cointegration rank",
  design: `There are three independent walks, or the first is the second plus an error with a root of 0.5. The null of \`reversedRank\`
is that relation: it errs if it denies it, and is right if it finds none among the walks.`,
  experiments: {
    johansen: {
      ...shared,
      method: "johansen",
      rows: [
        rankRow(),
        testRow("maximum eigenvalue, of rank 0", "tests.0.maxEigen", {
          most: 0.1,
          reason: "It has the bound of the rank that it chooses.",
        }),
      ],
      call: johansen,
      trials: [400, 300, 300],
      // The trace tests give the rank.
      unread: /trace/,
    },
    "bootstrap-rank": {
      ...shared,
      method: "bootstrapRank",
      call: bootstrapRank,
      trials: [300, 200, 100],
      draws: [39, 39, 39],
      // The trace tests give the rank, and the row of johansen has the same bootstrap of the maximum eigenvalue.
      unread: /trace|maxEigen/,
    },
    "jackknife-rank": {
      ...shared,
      method: "jackknifeRank",
      call: jackknifeRank,
      trials: [400, 400, 200],
      // One statistic gives the rank, and the others are there to be compared with it.
      unread: /^tests/,
    },
    "penalized-rank": { ...shared, method: "penalizedRank", call: penalizedRank, trials: [400, 300, 200] },
    "sparse-rank": {
      ...shared,
      method: "sparseVecm",
      // The rank does not depend on the fit that follows it, which these options keep short.
      call: (data) => sparseVecm(data, { maxIterations: 1, betaPenalty: 0.1, gammaPenalty: 1, precisionPenalty: 10 }),
      trials: [150, 100, 50],
    },
    "reversed-rank": {
      ...shared,
      method: "reversedRank",
      rows: [
        choiceRow("rank", (result) => result.rank > 0, [true, false], { nothing: "something", something: "nothing" }),
      ],
      call: reversedRank,
      trials: [150, 100, 100],
      // These tests give the rank.
      unread: /^tests/,
    },
  },
};
