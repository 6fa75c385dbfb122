import type { Descriptor } from "../../descriptor/descriptor.ts";
import { FEW_DRAWS } from "../../descriptor/example.ts";
import { type BootstrapOptions, bootstrap, bootstrapDefaults, bootstrapRules } from "./bootstrap.ts";
import { bootstrapView } from "./views.ts";

export const bootstrapDescriptor: Descriptor<typeof bootstrap, BootstrapOptions> = {
  name: "bootstrap",
  family: "Regression and panels",
  summary: "the bootstrap of any statistic of the data",
  input: "columns",
  run: bootstrap,
  options: {
    rules: bootstrapRules,
    defaults: bootstrapDefaults,
    help: {
      statistic: "the function that computes the statistic from a sample",
      standardError: "the function that computes its standard error from a sample",
      interval: "how draws become intervals (default: symmetric-t if there are standard errors, or else percentile)",
      scheme: "how the rows are resampled (default: iid, or cluster if there are clusters)",
      weights: "the multipliers of the wild schemes (default: rademacher, but normal for dependent-wild)",
      cluster: "the column that says which rows belong together",
      blockLength: "the length, mean length or bandwidth of the blocks (default: by Andrews's rule)",
      lags: "the order of the sieve (default: by AIC)",
    },
  },
  views: { bootstrap: bootstrapView },
  example: ({ one }) => [one, { statistic: (sample) => (sample as Record<string, Float64Array>).a[0], ...FEW_DRAWS }],
};
