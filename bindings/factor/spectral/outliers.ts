// Finds the outliers of a panel, whether or not its model is robust to them.
import { periodName } from "../../data/calendar.ts";
import type { Panel } from "../../data/panel.ts";
import type { Dense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";

/** A value more than four robust standard deviations from its series' center. */
export interface Outlier {
  readonly series: string;
  readonly period: string;
  /** The signed distance from the center, in robust standard deviations. */
  readonly score: number;
}

/** Wrapping gives no weight to a value past this score. */
const OUTLYING_SCORE = 4;
/** Normal data have 6 such values in 100,000. More than these few, plus this share of all values, is not chance. */
const FEW_OUTLIERS = 5;
const TOLERATED_SHARE = 0.002;

/** `values` holds the panel's series in rows. */
export function outliersOf({ series }: Panel, values: Dense): Outlier[] {
  const { values: scores, cols } = engine.run((kernels) => kernels.robustScores(values));
  const outliers: Outlier[] = [];
  scores.forEach((score, at) => {
    if (Math.abs(score) > OUTLYING_SCORE)
      outliers.push({
        series: series[Math.floor(at / cols)].name,
        period: periodName(series[0].calendar, at % cols),
        score,
      });
  });
  return outliers;
}

export function areMany(outliers: readonly Outlier[], { rows, cols }: Dense): boolean {
  return outliers.length > FEW_OUTLIERS + TOLERATED_SHARE * rows * cols;
}
