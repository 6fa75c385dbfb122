import { namesOf } from "../../data/panel.ts";
import { drawFacts, nullCharts, testTable } from "../../view/inference.ts";
import { formatNumber } from "../../view/numbers.ts";
import { convergenceFact, estimateTable, matrixTable } from "../../view/tables.ts";
import type { Chart, View } from "../../view/view.ts";
import { correctionCharts, correctionFacts, matrixTables, pathTables } from "../error-correction-view.ts";
import type { SparseVecm } from "./sparse-vecm.ts";
import type { ZeroSumTest } from "./zero-sum-test.ts";

const RANK_RULES = { bootstrap: "bootstrap tests", rsc: "the rank selection criterion" } as const;

/** Weights in the data's own units cannot be compared, so the chart multiplies each by the range of its series. */
function vectorsChart({ data, names, relations, beta }: SparseVecm): Chart {
  const ranges = data.series.map(
    ({ values }) => values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b)),
  );
  const largest = beta[0].map((_, j) => Math.max(...beta.map((row, i) => Math.abs(row[j] * ranges[i]))));
  return {
    type: "heat-map",
    title: "Cointegrating vectors",
    subtitle: "Each weight times its series' range, relative to the vector's largest. Blank cells are zero.",
    rows: names,
    columns: namesOf(relations),
    values: beta.map((row, i) =>
      row.map((weight, j) => (weight === 0 ? Number.NaN : (weight * ranges[i]) / largest[j])),
    ),
  };
}

export function sparseVecmView(fit: SparseVecm): View {
  const { penalties, names, beta } = fit;
  const weights = beta.flat();
  const lasso = fit.rank > 0 ? `beta ${penalties.beta.map((penalty) => formatNumber(penalty, 2)).join(", ")}; ` : "";
  return {
    title: "Sparse error-correction model (Wilms and Croux 2016)",
    facts: [
      ...correctionFacts(fit),
      ...(fit.rankRule ? [["Rank chosen by", RANK_RULES[fit.rankRule]] as const] : []),
      ["Zeros in beta", `${weights.filter((weight) => weight === 0).length} of ${weights.length}`],
      [
        "Penalties",
        `${lasso}gamma ${formatNumber(penalties.gamma, 2)}; precision ${formatNumber(penalties.precision, 2)}`,
      ],
      convergenceFact(fit),
    ],
    tables: {
      ...matrixTables(fit),
      precision: { ...matrixTable("Precision of the errors", names, names, fit.precision), shown: 0 },
      ...pathTables(fit),
    },
    charts: {
      ...(fit.rank > 0 && { vectors: () => vectorsChart(fit) }),
      ...correctionCharts(fit),
    },
    warnings: fit.warnings,
  };
}

export function zeroSumTestView(test: ZeroSumTest): View {
  const [first, ...others] = test.names;
  return {
    title: "Test that the spreads are stationary (Wilms and Croux 2016)",
    facts: [["Estimator", test.estimator], ...drawFacts(test)],
    tables: {
      test: testTable("Result", [["Every relation's weights add to zero", test]]),
      sums: estimateTable(
        `Sums of the weights, in the relation with ${first}`,
        others.map((name, j) => ({ name, estimate: test.sums[j] })),
      ),
    },
    charts: nullCharts(test),
    warnings: test.warnings,
  };
}
