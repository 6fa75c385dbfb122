import { namesOf } from "../../data/panel.ts";
import { convergenceFact, likelihoodFact, matrixTable, pathTable, spanOf } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import { lagNames } from "../bayesian/gibbs-groups.ts";
import { factorCharts, loadingTable } from "../loadings-view.ts";
import type { EchelonFactorModel } from "./echelon-factor-model.ts";
import type { StaticFactorModel } from "./static-factor-model.ts";

const sideBySide = (matrices: readonly number[][][]): number[][] =>
  matrices[0].map((_, i) => matrices.flatMap((matrix) => matrix[i]));

export function echelonFactorModelView(fit: EchelonFactorModel): View {
  const { names, factors } = fit;
  const labels = namesOf(factors);
  const { factors: paths, ...others } = factorCharts({ ...fit, loadings: fit.loadingMatrices[0] }, "Factors");
  return {
    title: "Dynamic factor model in echelon form",
    facts: [
      ["Series", String(names.length)],
      ["Sample", spanOf(factors.series[0])],
      ["Anchors", fit.anchors.join(", ")],
      ["Kronecker indices", fit.kroneckerIndices.join(", ")],
      ...(fit.start ? [["Start", fit.start] as const] : []),
      likelihoodFact(fit.logLikelihood),
      convergenceFact(fit),
    ],
    tables: {
      criteria: {
        title: "Structures",
        columns: [
          { key: "kroneckerIndices", label: "Indices" },
          { key: "lags", label: "Lags" },
          { key: "loadingLags", label: "Loading lags" },
          { key: "parameterCount", label: "Parameters" },
          { key: "logLikelihood", label: "Log-likelihood", digits: 1 },
          ...["aic", "bic", "hq"].map((key) => ({ key, label: key.toUpperCase(), digits: 3 })),
        ],
        rows: () =>
          fit.candidates.map((candidate) => ({ ...candidate, kroneckerIndices: candidate.kroneckerIndices.join(" ") })),
      },
      dynamics: matrixTable("Dynamics", labels, lagNames(labels, 1, fit.lags), sideBySide(fit.lagMatrices)),
      loadings: {
        ...loadingTable(names, lagNames(labels, 0, fit.loadingLags), sideBySide(fit.loadingMatrices)),
        shown: 0,
      },
      autocorrelations: {
        ...matrixTable(
          "Absolute autocorrelations",
          fit.autocorrelations.map((_, j) => `lag ${j + 1}`),
          ["5%", "25%", "50%", "75%", "95%"],
          fit.autocorrelations,
        ),
        shown: 0,
      },
      factors: pathTable("Factors", factors),
    },
    charts: { factors: paths, ...others },
    warnings: fit.warnings,
  };
}

export function staticFactorModelView(fit: StaticFactorModel): View {
  const labels = namesOf(fit.factors);
  const { factors: paths, ...others } = factorCharts(fit, "Factors");
  return {
    title: "Static factor model",
    facts: [
      ["Series", String(fit.names.length)],
      ["Sample", spanOf(fit.factors.series[0])],
      ["Lags", String(fit.lagMatrices.length)],
    ],
    tables: {
      impact: matrixTable("Impact of the shocks", labels, fit.anchors, fit.impact),
      loadings: { ...loadingTable(fit.names, labels, fit.loadings), shown: 0 },
      factors: pathTable("Factors", fit.factors),
    },
    charts: { factors: paths, ...others },
    warnings: fit.warnings,
  };
}
