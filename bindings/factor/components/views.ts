import { namesOf } from "../../data/panel.ts";
import { pathTable, spanOf } from "../../view/tables.ts";
import type { TidyRow, View } from "../../view/view.ts";
import { factorCharts, loadingTable, scree } from "../loadings-view.ts";
import { describeVotes } from "../stable-choice.ts";
import type { Pca } from "./pca.ts";
import type { FactorCriterion, FactorSelection } from "./select-factors.ts";

export function pcaView(fit: Pca): View {
  const { names, factors, loadings, eigenvalues, varianceShares, warnings } = fit;
  const factorNames = namesOf(factors);
  const variance = (factor: string, k: number): TidyRow => ({
    factor,
    eigenvalue: eigenvalues[k],
    share: varianceShares[k],
    cumulative: varianceShares.slice(0, k + 1).reduce((sum, share) => sum + share),
  });
  return {
    title: "Principal components",
    facts: [
      ["Series", String(names.length)],
      ["Sample", spanOf(factors.series[0])],
    ],
    tables: {
      variance: {
        title: "Variance explained",
        columns: [
          { key: "factor", label: "Factor" },
          { key: "eigenvalue", label: "Eigenvalue" },
          { key: "share", label: "Share", digits: 3 },
          { key: "cumulative", label: "Cumulative", digits: 3 },
        ],
        rows: () => factorNames.map(variance),
      },
      loadings: loadingTable(names, factorNames, loadings),
      factors: pathTable("Factors", factors),
    },
    charts: {
      scree: () => scree(eigenvalues, factorNames.length),
      ...factorCharts(fit, "Principal components"),
    },
    warnings,
  };
}

export function factorSelectionView({
  factors,
  criterion,
  selected,
  criteria,
  eigenvalues,
  tuning,
  warnings,
}: FactorSelection): View {
  const names = Object.keys(criteria) as FactorCriterion[];
  return {
    title: "Number of factors (Bai and Ng 2002)",
    facts: [
      ["Chosen", `${factors}, by ${tuning ? "the tuned " : ""}${criterion.toUpperCase()}`],
      ...(tuning?.votes ? [["Orderings' votes", describeVotes(tuning.votes, "factor")] as const] : []),
      ["By criterion", names.map((name) => `${name.toUpperCase()} ${selected[name]}`).join(", ")],
    ],
    tables: {
      criteria: {
        title: "Information criteria",
        columns: [
          { key: "factors", label: "Factors" },
          ...names.map((key) => ({ key, label: key.toUpperCase(), digits: 4 })),
        ],
        rows: () =>
          criteria.ic1.map((_, k) => ({
            factors: k,
            ...Object.fromEntries(names.map((name) => [name, criteria[name][k]])),
          })),
      },
    },
    charts: { scree: () => scree(eigenvalues, factors) },
    warnings,
  };
}
