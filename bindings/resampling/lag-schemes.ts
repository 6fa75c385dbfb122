import { LagScheme } from "../../assembly/resampling/kinds.ts";

/**
 * How a model with lags is resampled. The recursive schemes rebuild the lags from the new errors, `"fixed-wild"` keeps
 * the observed ones, and `"pairs"` draws rows with their lags. Only `"iid"` needs errors of constant variance.
 */
export type AutoregressionScheme = "recursive-wild" | "fixed-wild" | "pairs" | "iid";

export const LAG_SCHEMES: Readonly<Record<AutoregressionScheme, LagScheme>> = {
  "recursive-wild": LagScheme.RecursiveWild,
  "fixed-wild": LagScheme.FixedWild,
  pairs: LagScheme.Pairs,
  iid: LagScheme.Iid,
};
