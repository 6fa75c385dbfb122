import type { Help } from "../descriptor/help.ts";
import type { RankModelOptions } from "./rank-model.ts";

export const RANK_MODEL_HELP: Help<RankModelOptions> = {
  lags: "the order in levels, or aic, bic or hq to choose it",
  maxLags: "the most lags that a criterion may choose (default: 12, or fewer in a short sample)",
  seasonal: "add centered dummies for the calendar's seasons, or for this many",
  exogenous: "series that are regressors only",
  deterministic: "the deterministic terms",
};
