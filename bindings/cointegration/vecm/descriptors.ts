import type { Descriptor } from "../../descriptor/descriptor.ts";
import { likelihoodFigure } from "../../descriptor/example.ts";
import { SYSTEM_RESPONSE_OPTIONS } from "../../timeseries/response-help.ts";
import { systemResponseDefaults } from "../../timeseries/system-responses.ts";
import { RANK_MODEL_HELP } from "../rank-help.ts";
import { type VecmOptions, vecm, vecmDefaults, vecmJob, vecmRules } from "./vecm.ts";
import { vecmView } from "./views.ts";

// Two options of the responses get no flag. Only a VAR has a correction for bias, and --scheme offers no blocks here.
const { biasCorrection: _bias, blockLength: _length, ...responseRules } = SYSTEM_RESPONSE_OPTIONS.rules;

export const vecmDescriptor: Descriptor<typeof vecm, VecmOptions> = {
  name: "vecm",
  family: "Cointegration",
  summary: "a vector error-correction model",
  input: "series",
  run: vecm,
  job: vecmJob,
  options: {
    rules: vecmRules,
    defaults: vecmDefaults,
    help: {
      ...RANK_MODEL_HELP,
      rank: "the number of cointegrating relations (default: by Johansen's trace test)",
      beta: 'a restriction on every vector, such as "a + b = 0", or the H of beta = H phi, such as [[1],[-1]]',
      alpha: "a restriction of the same form on the loadings; a name alone makes that series weakly exogenous",
      draws: "the bootstrap draws for the test of the restrictions (default: 999 in a short sample, else 0)",
      scheme: "how the residuals are resampled",
      testLags: "the lags of the portmanteau test (default: 12, or four more than the lags)",
    },
  },
  views: { vecm: vecmView },
  subcommand: {
    options: {
      rules: {},
      help: {
        draws: `the bootstrap draws for the test of the restrictions (default: 999 in a short sample, else 0); with --responses, those for the bands, which are ${systemResponseDefaults.draws} unless given`,
      },
    },
    forecasts: true,
    responses: { ...SYSTEM_RESPONSE_OPTIONS, rules: responseRules },
  },
  example: ({ walks }) => [walks, { lags: 2, rank: 1 }],
  invariance: { level: true, order: true, figures: likelihoodFigure },
};
