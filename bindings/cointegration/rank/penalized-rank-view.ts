import { count } from "../../core/wording.ts";
import { formatNumber } from "../../view/numbers.ts";
import type { View } from "../../view/view.ts";
import { correctionCharts, correctionFacts, matrixTables, pathTables } from "../error-correction-view.ts";
import type { PenalizedRank } from "./penalized-rank.ts";

export function penalizedRankView(fit: PenalizedRank): View {
  const { criteria } = fit;
  const ranks = [...criteria[0].values.keys()];
  const least = Math.min(...criteria.flatMap(({ values }) => values));
  const panes = [
    {
      title: `By rank, with ${count(fit.lags, "lag")}`,
      x: ranks,
      y: (criteria.find(({ lags }) => lags === fit.lags) ?? criteria[0]).values.map((value) => value - least),
    },
    ...(criteria.length > 1
      ? [
          {
            title: `By lags, at the rank ${fit.rank}`,
            x: criteria.map(({ lags }) => lags),
            y: criteria.map(({ values }) => values[fit.rank] - least),
          },
        ]
      : []),
  ];
  return {
    title: "Rank and lags by a penalized fit (Li, Pan and Yao 2009)",
    facts: [
      ...correctionFacts(fit),
      [
        "Criterion",
        `${fit.criterion}, plus ${formatNumber(fit.penalty)} for each parameter${fit.leastPenalties ? ", with a floor for each relation" : ""}`,
      ],
    ],
    tables: {
      criteria: {
        title: "The criterion",
        columns: [
          { key: "lags", label: "Lags" },
          ...ranks.map((rank) => ({ key: `rank${rank}`, label: `Rank ${rank}`, digits: 4 })),
        ],
        rows: () =>
          criteria.map(({ lags, values }) => ({
            lags,
            ...Object.fromEntries(values.map((value, rank) => [`rank${rank}`, value])),
          })),
      },
      ...matrixTables(fit),
      ...pathTables(fit),
    },
    charts: {
      criteria: () => ({ type: "curves", title: "The criterion, less its least value", xLabel: "", panes }),
      ...correctionCharts(fit),
    },
    warnings: fit.warnings,
  };
}
