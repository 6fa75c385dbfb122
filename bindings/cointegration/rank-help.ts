import type { Help } from "../descriptor/help.ts";
import { VAR_MODEL_HELP } from "../timeseries/system-help.ts";
import type { RankModelOptions } from "./rank-model.ts";

export const RANK_MODEL_HELP: Help<RankModelOptions> = {
  ...VAR_MODEL_HELP,
  deterministic:
    "the deterministic terms; a restricted one enters only the cointegrating relations (default: restricted-trend if the series drift, else restricted-constant)",
  significance: "the size of each test in the sequence that chooses the rank",
};
