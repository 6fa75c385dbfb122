import { type Help, SAMPLER_HELP } from "../../descriptor/help.ts";
import type { BstsOptions } from "./bsts-model.ts";

export const BSTS_HELP: Help<BstsOptions> = {
  ...SAMPLER_HELP,
  thin: "keep one sweep in this many (default: 2, 5 in a short sample with more predictors than periods, or as many as keep the draws under 50 MB)",
  target: "the series to nowcast",
  predictors: "the series to nowcast it from (default: all others)",
  method: "the prior that shrinks the predictors' coefficients",
  calendar: 'the order in which predictors come out, such as [{"name":"jobs","series":["A"],"month":1}]',
  seasonallyAdjust: "the predictors to adjust by STL",
  seasonal: "add a seasonal to the original model, with the calendar's seasons or this many",
  standardize: "standardize the target and the predictors",
  scaling: "auto measures a trending target by its short-run noise, and levels by its standard deviation",
  outliers: "omit leaves the periods with extreme values out of estimation",
  prior: 'the settings of the prior, such as {"trendVariance":0.05}',
};
