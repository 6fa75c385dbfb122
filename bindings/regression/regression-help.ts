import type { TermOptions } from "../data/row-index.ts";
import type { Help } from "../descriptor/help.ts";
import type { RobustOptions } from "./covariance.ts";
import type { EffectsOptions } from "./model-sample.ts";
import type { LongFormOptions } from "./panel/long-panel.ts";

export const OUTCOME_HELP = "the column to explain";

export const REGRESSORS_HELP =
  'the explanatory columns, or terms such as "log(x),lag(x, 2),factor(year),x^2,a:b" (default: all other columns)';

export const RESTRICTIONS_HELP = 'an equation in the coefficients to test, such as "a + b = 1"';

export const ROBUST_HELP: Help<RobustOptions> = {
  cluster: "the column that says which rows form a cluster, or two for two-way clusters",
  nestedEffects: "whether the small-sample factor counts fixed effects that are nested in the clusters",
  kernel: "the weights of the autocovariances in HAC errors",
  bandwidth: "the bandwidth of HAC errors, or andrews or newey-west to choose it",
  hacLags: "the number of Newey-West lags, in place of a bandwidth",
  prewhiten: "filter the scores by a VAR(1) before HAC errors are computed",
};

export const EFFECTS_HELP: Help<EffectsOptions> = {
  fixedEffects: "the columns, or combinations such as state:year, whose effects are absorbed",
  rowWeights: "the column of weights for weighted least squares",
};

export const TERM_HELP: Help<TermOptions> = {
  unit: "the column that tells a panel's units apart, so that lag(x) and diff(x) stay within them",
  period: "the column of numbers or dates by which lag(x) and diff(x) are taken (default: the order of the rows)",
};

export const LONG_FORM_HELP: Help<LongFormOptions> = {
  outcome: OUTCOME_HELP,
  unit: "the column that tells the units apart",
  period: "the column of numbers or dates that orders each unit's rows",
};
