// Tests of the cointegration rank.

import { count } from "../../core/wording.ts";
import { drawFacts, P_VALUE, weightsDetail } from "../../view/inference.ts";
import { formatPercent } from "../../view/numbers.ts";
import type { Fact, View } from "../../view/view.ts";
import type { BootstrapRank } from "./bootstrap-rank.ts";
import type { RankComparison, RankRule } from "./compare-ranks.ts";
import type { JackknifeRank } from "./jackknife-rank.ts";
import type { Johansen } from "./johansen.ts";
import { rankChart, rankFacts, rankTable } from "./rank-test-view.ts";
import type { ReversedRank } from "./reversed-rank.ts";

const STATISTICS = { trace: "the trace", "max-eigen": "the maximum eigenvalue" } as const;

const CORRECTIONS: Partial<Record<Johansen["correction"], string>> = {
  doornik: "Doornik's small-sample p-values",
  bootstrap: "wild bootstrap p-values up to the chosen rank, and Doornik's above it",
};

function johansenParts({ tests, eigenvalues, statistic }: Johansen | BootstrapRank): Pick<View, "tables" | "charts"> {
  const [trace, maxEigen] = (["trace", "maxEigen"] as const).map((key) =>
    tests.map((test) => ({ rank: test.rank, ...test[key] })),
  );
  const parts = [
    ["trace", "Trace: each rank against the full one", trace],
    ["max-eigen", "Maximum eigenvalue: each rank against the next", maxEigen],
  ] as const;
  const ordered = statistic === "trace" ? parts : [parts[1], parts[0]];
  return {
    tables: Object.fromEntries(ordered.map(([key, title, byRank]) => [key, rankTable(title, byRank, eigenvalues)])),
    charts: Object.fromEntries(ordered.map(([key, title, byRank]) => [key, () => rankChart(title, byRank)])),
  };
}

export function johansenView(result: Johansen): View {
  const correction: Fact[] =
    result.correction === "none" ? [] : [["Correction", CORRECTIONS[result.correction] ?? result.correction]];
  return {
    title: "Johansen's rank tests",
    facts: [...rankFacts(result, STATISTICS[result.statistic]), ...correction],
    ...johansenParts(result),
    warnings: result.warnings,
  };
}

export function bootstrapRankView(result: BootstrapRank): View {
  return {
    title: "Bootstrap rank tests (Cavaliere, Rahbek and Taylor 2010)",
    facts: [
      ...rankFacts(result, STATISTICS[result.statistic]),
      ...drawFacts(result, result.scheme, weightsDetail(result)),
    ],
    ...johansenParts(result),
    warnings: result.warnings,
  };
}

export function jackknifeRankView(result: JackknifeRank): View {
  const { tests, statistic } = result;
  const chosen = tests.map((test) => ({ rank: test.rank, ...test[statistic] }));
  const labels = { trace: "Trace", reinselAhn: "Reinsel-Ahn", j: "J", j1: "J1", j2: "J2" } as const;
  const keys = Object.keys(labels) as (keyof typeof labels)[];
  const title = `${labels[statistic]}: each rank against the full one`;
  return {
    title: "Jackknife rank test (Chambers 2015)",
    facts: [...rankFacts(result, labels[statistic]), ["Blocks", String(result.blocks)]],
    tables: {
      tests: rankTable(title, chosen, result.eigenvalues),
      "p-values": {
        title: "P-values of each statistic",
        columns: [{ key: "rank", label: "Rank" }, ...keys.map((key) => ({ ...P_VALUE, key, label: labels[key] }))],
        rows: () =>
          tests.map((test) => ({ rank: test.rank, ...Object.fromEntries(keys.map((key) => [key, test[key].pValue])) })),
      },
    },
    charts: { tests: () => rankChart(title, chosen) },
    warnings: result.warnings,
  };
}

export function reversedRankView(result: ReversedRank): View {
  const title = "Each rank against lower ones";
  return {
    title: "Reversed rank tests (Breitung 1998)",
    facts: [
      ...rankFacts(result, `the ${result.statistic} statistic`),
      ["Long-run covariance", `${count(result.hacLags, "lag")}${result.refined ? ", refined" : ""}`],
      ["Johansen's rank", `${result.johansenRank} (from the top: ${result.topDownRank})`],
      [`${formatPercent(1 - 2 * result.significance)} set of ranks`, result.rankSet.join(", ") || "empty"],
    ],
    tables: { tests: rankTable(title, result.tests) },
    charts: { tests: () => rankChart(title, result.tests) },
    warnings: result.warnings,
  };
}

const RULES: Readonly<Record<RankRule, string>> = {
  trace: "Johansen's trace",
  "max-eigen": "Johansen's maximum eigenvalue",
  "reinsel-ahn": "Trace, scaled for the sample",
  bartlett: "Trace, Bartlett-corrected",
  jackknife: "Jackknife trace",
  "iid-bootstrap": "Bootstrap trace, iid",
  "wild-bootstrap": "Bootstrap trace, wild",
  reversed: "Reversed test",
  penalized: "Penalized fit",
  sparse: "Rank criterion of the sparse model",
};

export function rankComparisonView(result: RankComparison): View {
  const { verdicts } = result;
  return {
    title: "The cointegration rank, by every rule",
    facts: [...rankFacts(result, "the wild bootstrap"), ...drawFacts(result)],
    tables: {
      verdicts: {
        title: "Verdicts",
        columns: [
          { key: "description", label: "Rule" },
          { key: "rank", label: "Rank" },
        ],
        rows: () => verdicts.map(({ rule, rank }) => ({ rule, description: RULES[rule], rank })),
      },
    },
    charts: {
      verdicts: () => ({
        type: "intervals",
        title: "The rank that each rule finds",
        rows: verdicts.flatMap(({ rule, rank }) =>
          rank === undefined ? [] : { name: RULES[rule], estimate: rank, interval: [0, rank] },
        ),
      }),
    },
    reading: result.reading,
    warnings: [
      ...verdicts.flatMap(({ rule, reason }) => (reason ? [`${RULES[rule]} gives no rank. ${reason}`] : [])),
      ...result.warnings,
    ],
  };
}
