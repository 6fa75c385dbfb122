import type { Help } from "../descriptor/help.ts";
import type { LagOrderOptions, VarModelOptions } from "./system.ts";

export const LAG_ORDER_HELP: Help<LagOrderOptions> = {
  lags: "the order in levels, or aic, bic or hq to choose it",
  maxLags: "the most lags that a criterion may choose (default: 12, or fewer in a short sample)",
};

export const VAR_MODEL_HELP: Help<VarModelOptions> = {
  ...LAG_ORDER_HELP,
  seasonal: "add centered dummies for the calendar's seasons, or for this many",
  exogenous: "series that are regressors only",
};
