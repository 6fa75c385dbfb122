import type { Descriptor } from "../../descriptor/descriptor.ts";
import { FEW_DRAWS, slopeFigures } from "../../descriptor/example.ts";
import type { Help } from "../../descriptor/help.ts";
import { RESPONSE_HELP } from "../response-help.ts";
import { responseRules } from "../responses.ts";
import { type ArchTestOptions, archTest, archTestDefaults, archTestJob, archTestRules } from "./arch-test.ts";
import {
  type AutoregressionOptions,
  autoregression,
  autoregressionDefaults,
  autoregressionJob,
  autoregressionRules,
} from "./autoregression.ts";
import type { AutoregressionModelOptions } from "./autoregression-model.ts";
import { archTestView, autoregressionView } from "./views.ts";

const MODEL_HELP: Help<AutoregressionModelOptions> = {
  lags: "the order of the autoregression, or aic, bic or hq to choose it",
  maxLags: "the most lags that a criterion may choose (default: 12, or a quarter of the periods if that is less)",
};

export const autoregressionDescriptor: Descriptor<typeof autoregression, AutoregressionOptions> = {
  name: "autoregression",
  family: "Time series",
  summary: "an autoregression with intervals that allow for changing volatility",
  input: "series",
  run: autoregression,
  job: autoregressionJob,
  options: {
    rules: autoregressionRules,
    defaults: autoregressionDefaults,
    help: {
      ...MODEL_HELP,
      exogenous: "series that are regressors only",
      scheme: "how the series is resampled; only iid needs errors of constant variance",
      draws: "the number of bootstrap draws, or 0 for asymptotic intervals",
    },
  },
  views: { autoregression: autoregressionView },
  subcommand: {
    forecasts: true,
    responses: { rules: responseRules, help: RESPONSE_HELP },
    // The responses take these from the fit.
    keptByModel: ["interval", "level", "draws", "seed"],
  },
  example: ({ one }) => [one, { lags: 1, ...FEW_DRAWS }],
  invariance: { level: true, figures: slopeFigures },
};

export const archTestDescriptor: Descriptor<typeof archTest, ArchTestOptions> = {
  name: "archTest",
  family: "Time series",
  summary: "Engle's test of no ARCH, with a bootstrap p-value",
  input: "series",
  run: archTest,
  job: archTestJob,
  options: {
    rules: archTestRules,
    defaults: archTestDefaults,
    help: {
      ...MODEL_HELP,
      archLags: "the order of ARCH under the alternative",
      draws: "the number of bootstrap draws, or 0 for the asymptotic p-value",
    },
  },
  views: { "arch-test": archTestView },
  subcommand: {},
  example: ({ one }) => [one, FEW_DRAWS],
  invariance: { level: true },
};
