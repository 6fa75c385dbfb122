import { testTable } from "../../view/inference.ts";
import { formatFixed } from "../../view/numbers.ts";
import { likelihoodFact, pathTable } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import { equationsTable, lagTable, modelFacts, residualsChart, residualTests } from "../system-view.ts";
import type { VectorAutoregression } from "./vector-autoregression.ts";

export function vectorAutoregressionView(fit: VectorAutoregression): View {
  return {
    title: "Vector autoregression",
    facts: [...modelFacts(fit), likelihoodFact(fit.logLikelihood), ["Largest root", formatFixed(fit.roots[0] ?? 0, 4)]],
    tables: {
      coefficients: equationsTable(fit.equations, fit.level),
      granger: testTable(
        "Granger tests (F)",
        fit.granger.map((test) => [`${test.name} predicts no other series`, test]),
      ),
      tests: residualTests(fit.tests),
      ...lagTable(fit),
      residuals: pathTable("Residuals", fit.residuals),
    },
    charts: { residuals: () => residualsChart(fit) },
    warnings: fit.warnings,
  };
}
