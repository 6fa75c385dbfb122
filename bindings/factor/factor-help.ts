// The help for options that several factor methods share.
import type { Help } from "../descriptor/help.ts";
import type { ComponentOptions } from "./components/components.ts";
import type { PcaOptions } from "./components/pca.ts";
import type { ScalingOptions } from "./components/scaled-panel.ts";
import type { SelectFactorsOptions } from "./components/select-factors.ts";
import type { ClippingOptions } from "./extreme-periods.ts";
import type { PanelResponseOptions } from "./series-responses.ts";

export const COMPONENT_HELP: Help<ComponentOptions> = {
  standardize: "divide each series by its standard deviation",
};

export const CLIPPING_HELP: Help<ClippingOptions> = {
  outliers: "what is done with extreme values, if a tenth of the series have one in the same period",
};

export const PCA_HELP: Help<PcaOptions> = {
  ...COMPONENT_HELP,
  factors: "the number of factors (default: by Bai and Ng's IC2)",
  outliers: `${CLIPPING_HELP.outliers} (default: clip, unless the number of factors is given)`,
};

export const FACTOR_SELECTION_HELP: Help<SelectFactorsOptions> = {
  ...COMPONENT_HELP,
  maxFactors: "the most factors that are tried (default: 15, or half the data's rank if that is less)",
  criterion: "the criterion of Bai and Ng that chooses the number of factors",
};

export const SCALING_HELP: Help<ScalingOptions> = {
  center: "subtract each series' mean",
  standardize: "divide each centered series by its standard deviation",
};

export const PANEL_RESPONSE_HELP: Help<PanelResponseOptions> = {
  horizon: "the last period after the shock",
  series: "the series whose responses are given (default: all)",
  shocks: "the shocks whose effects are given (default: all)",
  cumulative: "sum every series' responses over the horizons",
  levels: "undo each series' differences, to give the response of its level or its log",
};
