import type { Descriptor, OptionTable } from "../../descriptor/descriptor.ts";
import { LAG_ORDER_HELP } from "../../timeseries/system-help.ts";
import { CLIPPING_HELP, PANEL_RESPONSE_HELP, PCA_HELP } from "../factor-help.ts";
import { type FavarOptions, favar, favarDefaults, favarRules } from "./favar.ts";
import { type FavarResponseOptions, favarResponseDefaults, favarResponseRules } from "./favar-responses.ts";
import { favarView } from "./views.ts";

const responses: OptionTable<FavarResponseOptions> = {
  rules: favarResponseRules,
  defaults: favarResponseDefaults,
  help: {
    ...PANEL_RESPONSE_HELP,
    procedure: "a estimates the factors again in every draw, and b takes them as observed",
    scheme: "how the VAR's errors and the idiosyncratic errors are drawn",
    biasCorrection: "correct the VAR's bias by a first round of draws",
    draws: "the number of bootstrap draws, or 0 for normal bands",
  },
};

export const favarDescriptor: Descriptor<typeof favar, FavarOptions> = {
  name: "favar",
  family: "Factor models",
  summary: "a factor-augmented VAR, its forecasts or its impulse responses",
  input: "series",
  run: favar,
  options: {
    rules: favarRules,
    defaults: favarDefaults,
    help: {
      ...PCA_HELP,
      ...CLIPPING_HELP,
      ...LAG_ORDER_HELP,
      factors: "the number of latent factors (default: one for each anchor, or else by Bai and Ng's IC2)",
      observed: "series that enter the VAR themselves, such as a policy rate",
      identification: "the restrictions that tell the shocks apart",
      anchors: "one series for each latent factor, in the order of the shocks (default: the first series)",
      triangle: "lower lets the first anchor respond only to the first shock, and upper to every shock",
      signs:
        'the signs of effects on impact, such as [{"shock":"A","series":"B","sign":-1}] (default: each shock raises its anchor)',
      ownLags: "the lags of each series in its own equation",
      fillGaps: "fill the panel's gaps from its factors",
    },
  },
  views: { favar: favarView },
  subcommand: { forecasts: true, responses },
  example: ({ wide }) => [wide, { factors: 1, lags: 1 }],
};
