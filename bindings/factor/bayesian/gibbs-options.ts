import { type Defaults, oneOf, type Rules } from "../../core/options.ts";
import { type ScalingOptions, scalingDefaults, scalingRules } from "../components/scaled-panel.ts";

/** Options that both Bayesian factor models have. */
export interface GibbsOptions extends ScalingOptions {
  /**
   * Whether extreme values count in scaling and estimation. The factors still follow the data in a period in which many
   * series are extreme. Default: `"omit"`.
   */
  readonly outliers?: "omit" | "keep";
  /**
   * `"extended"` searches the posterior for higher peaks, and adds moves that rescale and mix the factors. `"plain"`
   * is the paper's Gibbs sampler, from the principal components. Both have the same posterior. Default: `"extended"`.
   */
  readonly sampler?: "extended" | "plain";
  /**
   * `"broad"` passes over a peak of the posterior at which the factors explain much less of the panel than they do near
   * the principal components, and warns if that peak is higher. `"highest"` takes any. Default: `"broad"`.
   */
  readonly peak?: "broad" | "highest";
}

export const gibbsRules: Rules<GibbsOptions> = {
  ...scalingRules,
  outliers: oneOf("omit", "keep"),
  sampler: oneOf("extended", "plain"),
  peak: oneOf("broad", "highest"),
};

export const gibbsDefaults = {
  ...scalingDefaults,
  outliers: "omit",
  sampler: "extended",
  peak: "broad",
} as const satisfies Defaults<GibbsOptions>;
