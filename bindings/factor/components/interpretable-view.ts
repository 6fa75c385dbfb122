// The views of rotated and of sparse factors.

import { namesOf } from "../../data/panel.ts";
import { formatFixed, formatPercent } from "../../view/numbers.ts";
import { convergenceFact, matrixTable, pathTable, spanOf } from "../../view/tables.ts";
import type { Fact, View } from "../../view/view.ts";
import { factorCharts, leadingTable, loadingTable } from "../loadings-view.ts";
import type { InterpretableFactors } from "./named-factors.ts";
import type { RotatedFactors } from "./rotate-factors.ts";
import type { SparsePca } from "./sparse-pca.ts";

function sharedParts(fit: InterpretableFactors): Pick<View, "facts" | "tables" | "charts"> {
  const { names, factors, loadings, varianceDecomposition: rows } = fit;
  const labels = namesOf(factors);
  const { factors: paths, ...others } = factorCharts(fit, "Factors");
  return {
    facts: [
      ["Series", String(names.length)],
      ["Sample", spanOf(factors.series[0])],
      ["Variance explained", formatPercent(Number(formatFixed(fit.explained, 4)))],
    ],
    tables: {
      loadings: loadingTable(names, labels, loadings, [
        { key: "commonality", label: "Commonality", digits: 3, values: rows.map(({ commonality }) => commonality) },
      ]),
      leading: leadingTable(fit),
      variance: {
        title: "Shares of each series' variance",
        columns: [
          { key: "series", label: "Series" },
          { key: "factor", label: "Factor" },
          { key: "share", label: "Alone", digits: 3 },
          { key: "adjustedShare", label: "Added", digits: 3 },
        ],
        rows: () =>
          rows.flatMap(({ name, shares, adjustedShares }) =>
            labels.map((factor, k) => ({ series: name, factor, share: shares[k], adjustedShare: adjustedShares[k] })),
          ),
        shown: 0,
      },
      correlations: { ...matrixTable("Correlations of the factors", labels, labels, fit.correlations), shown: 0 },
      factors: pathTable("Factors", factors),
    },
    charts: { ...others, factors: paths },
  };
}

export function rotatedFactorsView(fit: RotatedFactors): View {
  const { facts, ...parts } = sharedParts(fit);
  return {
    title: `Principal components, rotated by ${fit.method}`,
    facts: [...facts, convergenceFact(fit)],
    ...parts,
    warnings: fit.warnings,
  };
}

export function sparsePcaView(fit: SparsePca): View {
  const { facts, tables, charts } = sharedParts(fit);
  const { grid, bic } = fit;
  const cells = fit.loadings.flat();
  const penaltyFacts: Fact[] = [
    ["Penalties", `lasso ${fit.lassoPenalty}, ridge ${fit.ridgePenalty}${grid.length > 1 ? ", by BIC" : ""}`],
    ["Zero loadings", `${cells.filter((value) => value === 0).length} of ${cells.length}`],
  ];
  const [rows, columns] = (["lassoPenalty", "ridgePenalty"] as const).map((key) => [
    ...new Set(grid.map((point) => String(point[key]))),
  ]);
  const excess = (lasso: string, ridge: string): number =>
    (grid.find((point) => String(point.lassoPenalty) === lasso && String(point.ridgePenalty) === ridge)?.bic ??
      Number.NaN) - bic;
  const subtitle = "Rows: the lasso penalty. Columns: the ridge penalty. In blank cells a factor vanishes.";
  return {
    title: "Sparse principal components",
    facts: [...facts, ...penaltyFacts, convergenceFact(fit)],
    tables: {
      ...tables,
      grid: {
        title: "BIC",
        columns: [
          { key: "lassoPenalty", label: "Lasso" },
          { key: "ridgePenalty", label: "Ridge" },
          { key: "bic", label: "BIC", digits: 4 },
        ],
        rows: () =>
          grid.map((point) => ({
            ...point,
            lassoPenalty: typeof point.lassoPenalty === "number" ? point.lassoPenalty : point.lassoPenalty.join(" "),
          })),
        shown: 0,
      },
    },
    charts: {
      ...charts,
      grid: () => ({
        type: "heat-map",
        title: "BIC, less its least value",
        subtitle,
        rows,
        columns,
        values: rows.map((lasso) => columns.map((ridge) => excess(lasso, ridge))),
      }),
    },
    warnings: fit.warnings,
  };
}
