import type { Descriptor } from "../../descriptor/descriptor.ts";
import { RANK_MODEL_HELP } from "../rank-help.ts";
import { type JohansenOptions, johansen, johansenDefaults, johansenJob, johansenRules } from "./johansen.ts";
import { johansenView } from "./views.ts";

export const johansenDescriptor: Descriptor<typeof johansen, JohansenOptions> = {
  name: "johansen",
  family: "Cointegration",
  summary: "Johansen's rank tests",
  input: "series",
  run: johansen,
  job: johansenJob,
  options: {
    rules: johansenRules,
    defaults: johansenDefaults,
    help: {
      ...RANK_MODEL_HELP,
      statistic: "the statistic that chooses the rank",
      correction: "a correction for small samples",
      drift: "take the critical values for series that drift, where the constant is free",
      draws: "the draws for a Bartlett factor that has to be simulated",
    },
  },
  views: { johansen: johansenView },
  subcommand: {},
  example: ({ walks }) => [walks, { lags: 2 }],
  invariance: { level: true, order: true },
};
