import { DataError, OptionError } from "../../core/errors.ts";
import { checkOptions, integer, type Rules, required } from "../../core/options.ts";
import { createPanel, type Data, type Panel } from "../../data/panel.ts";
import { type Names, namesRule, toNames } from "../../data/sample.ts";
import { checkRowCount, panelOfRows } from "../../data/table.ts";
import { toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { squareBlocks } from "../../timeseries/dynamics.ts";
import { factorNames } from "../components/components.ts";
import { checkFactorCount, type ScaledSeries } from "../components/scaled-panel.ts";
import { givenOrSelected } from "../components/select-factors.ts";
import { anchorsOf, toAnchoredPanel } from "./anchored-panel.ts";

/** Options of {@link staticFactorModel}. */
export interface StaticFactorOptions {
  /** A series for each shock, in their recursive order. */
  readonly anchors: Names;
  /** Default: the choice of `selectFactors`, and at least the anchors. */
  readonly factors?: number;
  /** Of the factors' VAR. Default: 2. */
  readonly lags?: number;
}

/** The result of {@link staticFactorModel}, for the standardized series, the anchors first. Pass it to `impulseResponse`. */
export interface StaticFactorModel extends ScaledSeries {
  readonly kind: "static-factor-model";
  readonly anchors: readonly string[];
  readonly factors: Panel;
  readonly loadings: number[][];
  readonly lagMatrices: number[][][];
  /** The effect of each shock, a column, on the factors. */
  readonly impact: number[][];
  readonly data: Panel;
  readonly warnings: readonly string[];
}

const METHOD = "staticFactorModel";
const rules: Rules<StaticFactorOptions> = {
  anchors: required(namesRule),
  factors: integer(1, 50),
  lags: integer(1, 24),
};

/**
 * A VAR in principal components that fewer shocks drive (Forni, Giannone, Lippi and Reichlin 2009).
 * @example staticFactorModel(panel, { anchors: ["INDPRO", "CPIAUCSL"], factors: 4 }).impact;
 */
export function staticFactorModel(data: Data, options: StaticFactorOptions): StaticFactorModel {
  checkOptions(METHOD, options, rules);
  const scaled = toAnchoredPanel(METHOD, data, options.anchors);
  const anchors = anchorsOf(METHOD, scaled, options.anchors, toNames(options.anchors).length);
  const { lags = 2, factors = Math.max(givenOrSelected(METHOD, scaled.panel, {}).factors, anchors.length) } = options;
  if (anchors.length === 0 || anchors.length > factors)
    throw new OptionError(
      "invalid-option",
      `${METHOD}: the "anchors" must number from 1 to the "factors", ${factors}.`,
    );
  checkFactorCount(factors, scaled.x);
  checkRowCount(METHOD, scaled.x.cols, (factors + 1) * (lags + 1) + 1);
  const found = engine.run((kernels) => kernels.fitStaticFactorModel(scaled.x, factors, anchors.length, lags));
  if (!found)
    throw new DataError(
      "collinear",
      `The series cannot give ${factors} independent factors, or the anchors respond to the shocks alike.`,
    );
  return {
    kind: "static-factor-model",
    ...scaled.described,
    anchors,
    factors: panelOfRows(factorNames(factors), found.factors, scaled.calendar),
    loadings: toRows(found.loadings),
    lagMatrices: squareBlocks(found.slopes),
    impact: toRows(found.impact),
    data: createPanel(scaled.panel),
    warnings: scaled.warnings,
  };
}
