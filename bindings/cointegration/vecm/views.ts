import {
  equationsTable,
  groupedTable,
  lagTable,
  residualTests,
  SHOWN_COEFFICIENTS,
} from "../../timeseries/system-view.ts";
import { drawFacts, P_VALUE, testTable } from "../../view/inference.ts";
import { coefficientTable, likelihoodFact } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import { correctionCharts, correctionFacts, pathTables } from "../error-correction-view.ts";
import type { Vecm } from "./vecm.ts";

export function vecmView(fit: Vecm): View {
  const { equations, level, rank, seriesTests } = fit;
  const loadings = equations.map(({ name, coefficients }) => ({ name, coefficients: coefficients.slice(0, rank) }));
  return {
    title: "Vector error-correction model",
    facts: [...correctionFacts(fit), likelihoodFact(fit.logLikelihood), ...drawFacts(fit)],
    tables: {
      vectors: groupedTable(
        "relation",
        fit.vectors,
        (coefficients) => coefficientTable(coefficients, level),
        "Cointegrating vectors (beta)",
      ),
      loadings: equationsTable(loadings, level, "Loadings (alpha)"),
      coefficients: { ...equationsTable(equations, level), shown: rank > 0 ? 0 : SHOWN_COEFFICIENTS },
      restrictions: testTable("Restrictions", [["Likelihood ratio", fit.restrictionTest]]),
      series: {
        title: "That a series is in no relation, and that it answers to none",
        columns: [
          { key: "series", label: "Series" },
          { key: "exclusion", label: "Exclusion", digits: 2 },
          { ...P_VALUE, key: "exclusionPValue" },
          { key: "weakExogeneity", label: "Weak exogeneity", digits: 2 },
          { ...P_VALUE, key: "weakExogeneityPValue" },
        ],
        rows: () =>
          seriesTests.map(({ name, exclusion, weakExogeneity }) => ({
            series: name,
            exclusion: exclusion.statistic,
            exclusionPValue: exclusion.pValue,
            weakExogeneity: weakExogeneity.statistic,
            weakExogeneityPValue: weakExogeneity.pValue,
          })),
      },
      tests: residualTests(fit.tests),
      ...lagTable(fit),
      ...pathTables(fit),
    },
    charts: correctionCharts(fit),
    warnings: fit.warnings,
  };
}
