import { makePanel } from "../../data/panel.ts";
import { pathPanes, pathTable, seriesTable, spanOf } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import type { Stl } from "./stl.ts";

export function stlView(fit: Stl): View {
  const parts = makePanel(
    (["adjusted", "trend", "seasonal", "remainder"] as const).map((name) => ({ ...fit[name], name })),
  );
  return {
    title: `Seasonal decomposition of ${fit.trend.name}`,
    facts: [
      ["Sample", spanOf(fit.trend)],
      ["Period", String(fit.period)],
    ],
    tables: { components: pathTable("Components", parts), adjusted: seriesTable("Seasonally adjusted", fit.adjusted) },
    charts: { components: () => ({ type: "time", title: fit.trend.name, panes: pathPanes(parts, undefined, 0) }) },
    warnings: fit.warnings,
  };
}
