import type { Descriptor } from "../../descriptor/descriptor.ts";
import { SHORT_CHAIN } from "../../descriptor/example.ts";
import { bsts, bstsJob } from "./bsts.ts";
import { BSTS_HELP } from "./bsts-help.ts";
import { type BstsOptions, bstsDefaults, bstsRules } from "./bsts-model.ts";
import { bstsView } from "./views.ts";

export const bstsDescriptor: Descriptor<typeof bsts, BstsOptions> = {
  name: "bsts",
  family: "Nowcasting",
  summary: "a density nowcast from a trend and many predictors",
  input: "series",
  run: bsts,
  job: bstsJob,
  options: { rules: bstsRules, defaults: bstsDefaults, help: BSTS_HELP },
  views: { bsts: bstsView },
  subcommand: {},
  example: ({ few, mixed }) => [mixed(few), { target: "a", ...SHORT_CHAIN }],
  invariance: { level: true, figures: ({ standardError }) => standardError },
};
