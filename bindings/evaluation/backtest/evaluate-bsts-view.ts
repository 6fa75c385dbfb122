import type { View } from "../../view/view.ts";
import type { BstsEvaluation } from "./evaluate-bsts.ts";

export function bstsEvaluationView({ vintages, benchmark, periods, seed, warnings }: BstsEvaluation): View {
  const scores = Object.entries({ rootMeanSquaredError: "RMSE", logScore: "Log score", crps: "CRPS" }) as [
    Exclude<keyof typeof benchmark, "name">,
    string,
  ][];
  return {
    title: "Scores of density nowcasts",
    facts: [
      ["Periods", `${periods[0]} to ${periods.at(-1)}`],
      ["Seed", String(seed)],
    ],
    tables: {
      scores: {
        title: "Scores",
        columns: [{ key: "name", label: "After" }, ...scores.map(([key, label]) => ({ key, label }))],
        rows: () => [...vintages, benchmark].map((row) => ({ ...row })),
      },
    },
    charts: {
      scores: () => ({
        type: "curves",
        title: "Scores as data come out",
        subtitle: "Dashed: an AR(2).",
        xLabel: "Publications",
        panes: scores.map(([key, title]) => ({
          title,
          x: [...vintages.keys()],
          y: vintages.map((row) => row[key]),
          rival: vintages.map(() => benchmark[key]),
          omitsZero: true,
          dots: vintages.length < 12,
        })),
      }),
    },
    warnings,
  };
}
