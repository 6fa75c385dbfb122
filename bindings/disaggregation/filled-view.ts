import type { Series } from "../data/series.ts";
import { formatPercent } from "../view/numbers.ts";
import { normalBand } from "../view/tables.ts";
import type { Chart } from "../view/view.ts";

/** Draws an estimate over the values that it was made from. `gray` says in the subtitle what those are. */
export function filledChart(
  estimate: Series,
  observed: Series,
  errors: Series | undefined,
  level: number,
  gray: string,
): Chart {
  const bands = errors ? [normalBand(estimate, errors, level)] : [];
  return {
    type: "time",
    title: estimate.name,
    subtitle: `Gray: ${gray}.${errors ? ` Shaded: ${formatPercent(level)} intervals.` : ""}`,
    panes: [{ observed, estimate, bands }],
  };
}
