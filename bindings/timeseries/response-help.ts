import type { OptionTable } from "../descriptor/descriptor.ts";
import type { Help } from "../descriptor/help.ts";
import type { CommonResponseOptions, ImpulseResponseOptions } from "./responses.ts";
import { systemResponseDefaults, systemResponseRules } from "./system-responses.ts";

export const RESPONSE_HELP: Help<CommonResponseOptions> = { horizon: "the last period after the shock" };

export const SYSTEM_RESPONSE_HELP: Help<ImpulseResponseOptions> = {
  ...RESPONSE_HELP,
  draws: "the number of bootstrap draws, or 0 for no bootstrap",
  identification: "how the shocks are identified",
  shocks: "the shocks whose effects are given, by the names of their series (default: all)",
  size: "each shock's impact on its own series, in that series' units (default: as it is identified)",
  cumulative: "sum the responses, which gives the levels of series in differences",
  levels: "undo each series' differences, to give the response of its level or its log",
  scheme: "how the residuals are resampled",
  blockLength: "the periods in a block, for the block scheme (default: 5.03 times the fourth root of the periods)",
  biasCorrection: "correct the bands for the bias of the VAR, by Kilian's bootstrap after the bootstrap",
};

/** The options of `impulseResponse` for a VAR. */
export const SYSTEM_RESPONSE_OPTIONS: OptionTable<ImpulseResponseOptions> = {
  rules: systemResponseRules,
  defaults: systemResponseDefaults,
  help: SYSTEM_RESPONSE_HELP,
};
