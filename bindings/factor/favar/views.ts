import { namesOf } from "../../data/panel.ts";
import { lagsFact } from "../../timeseries/system-view.ts";
import { formatFixed } from "../../view/numbers.ts";
import { matrixTable, pathTable, spanOf } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import { factorCharts, loadingTable } from "../loadings-view.ts";
import type { Favar } from "./favar.ts";

export function favarView(fit: Favar): View {
  const { names, factors, shocks } = fit;
  const labels = namesOf(factors);
  const { factors: paths, ...others } = factorCharts(fit, "Factors");
  return {
    title: "Factor-augmented VAR",
    facts: [
      ["Series", String(names.length)],
      ["Sample", spanOf(factors.series[0])],
      lagsFact(fit),
      ["Shocks", `${shocks.join(", ")} (${fit.identification}, ${fit.triangle} triangle)`],
      ["Largest root", formatFixed(fit.largestRoot, 4)],
    ],
    tables: {
      loadings: loadingTable(names, labels, fit.loadings, [
        { key: "explained", label: "Explained", digits: 3, values: fit.explained },
      ]),
      impact: matrixTable("Effects of the shocks on the factors", labels, shocks, fit.impact),
      factors: pathTable("Factors", factors),
    },
    charts: { factors: paths, ...others },
    warnings: fit.warnings,
  };
}
