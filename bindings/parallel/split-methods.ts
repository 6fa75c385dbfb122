// The methods whose loops a pool shares among its workers.
import { impulseResponseJob } from "../impulse-response.ts";
import { dynamicPanelJob } from "../regression/dynamic-panel.ts";
import { ivConfidenceSetJob } from "../regression/iv-confidence-set.ts";
import { ivTestJob } from "../regression/iv-test.ts";
import { nonlinearPanelJob } from "../regression/nonlinear-panel.ts";
import { olsJob } from "../regression/ols.ts";
import { archTestJob } from "../timeseries/arch-test.ts";
import { autoregressionJob } from "../timeseries/autoregression.ts";

/** Each takes data or a fit, and then its options. */
export const SPLIT_METHODS = {
  ols: olsJob,
  ivTest: ivTestJob,
  ivConfidenceSet: ivConfidenceSetJob,
  dynamicPanel: dynamicPanelJob,
  nonlinearPanel: nonlinearPanelJob,
  autoregression: autoregressionJob,
  archTest: archTestJob,
  impulseResponse: impulseResponseJob,
} as const;

export type SplitMethod = keyof typeof SPLIT_METHODS;
