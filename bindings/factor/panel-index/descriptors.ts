import type { Descriptor } from "../../descriptor/descriptor.ts";
import { likelihoodFigure } from "../../descriptor/example.ts";
import { LONG_FORM_HELP } from "../../regression/regression-help.ts";
import { USUAL_DRAWS } from "./index-inference.ts";
import {
  type PanelIndexOptions,
  panelFactorIndex,
  panelFactorIndexJob,
  panelIndexDefaults,
  panelIndexRules,
} from "./panel-factor-index.ts";
import { panelFactorIndexView } from "./views.ts";

export const panelFactorIndexDescriptor: Descriptor<typeof panelFactorIndex, PanelIndexOptions> = {
  name: "panelFactorIndex",
  family: "Factor models",
  summary: "an index for each unit of a panel, from a few indicators",
  input: "rows",
  run: panelFactorIndex,
  job: panelFactorIndexJob,
  options: {
    rules: panelIndexRules,
    defaults: panelIndexDefaults,
    help: {
      unit: LONG_FORM_HELP.unit,
      period: LONG_FORM_HELP.period,
      indicators: "three or more indicators, as columns or terms such as log(x)",
      reversed: "the indicators that fall as the index rises",
      center: "subtract each indicator's mean over all units and periods",
      standardize: "divide each centered indicator by its standard deviation",
      loadings: "whether the units share their loadings, or each has its own",
      crossLoadings: "let indicators load on other units' indices, which is not identified",
      noise: "whether the units share their noise variances, or each has its own",
      persistence: "whether the units share the slope of the index on its lag, or each has its own",
      shockVariances: "whether the indices' shocks share one variance, or each has its own",
      spillovers: "how an index depends on the lags of the other units' indices",
      shockCovariances: "how the shocks to the units' indices are correlated",
      neighbors: "the distances or weights between the units, in ascending order, such as [[0,1],[1,0]]",
      start: "the distribution of the first period's indices; a diffuse one needs the two-cycle estimator",
      estimator: "the joint maximum of the likelihood, or the two cycles of Zirogiannis and Tripodis",
      standardErrors: "where the parameters' standard errors come from (default: the bootstrap if there are draws)",
      draws: `the number of bootstrap draws (default: ${USUAL_DRAWS} where the standard errors need them, and otherwise 0)`,
      scheme: "whether the bootstrap draws whole units or simulates the model (default: units, if they are alike)",
      thresholds: 'the thresholds of a rival index, which earn a point each, such as {"coverage":[75,90]}',
      autocovarianceLags: "the last lag of the autocovariances that the model implies, if they are wanted",
      starts: "the most starts of the search, whose highest peak is kept (default: one more than the indicators)",
      tolerance: "the gain in log-likelihood for each value of the data, below which the search stops",
    },
  },
  views: { "panel-factor-index": panelFactorIndexView },
  subcommand: {},
  example: ({ few, long }) => [long(few), { unit: "unit", period: "period", indicators: ["a", "b", "c"] }],
  invariance: { level: true, figures: likelihoodFigure },
};
