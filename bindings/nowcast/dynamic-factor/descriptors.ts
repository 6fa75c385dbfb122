import type { Descriptor } from "../../descriptor/descriptor.ts";
import { likelihoodFigure } from "../../descriptor/example.ts";
import type { Help } from "../../descriptor/help.ts";
import { type TargetOptions, targetDefaults, targetRules } from "../target.ts";
import {
  type DynamicFactorOptions,
  dynamicFactorDefaults,
  dynamicFactorModel,
  dynamicFactorRules,
} from "./dynamic-factor-model.ts";
import { DYNAMIC_FACTOR_HELP, FACTOR_SEARCH_HELP } from "./factor-model-help.ts";
import { factorModelView } from "./model-view.ts";
import { news } from "./news.ts";
import { type NowcastOptions, nowcast, nowcastDefaults, nowcastRules } from "./nowcast.ts";
import { newsView, nowcastView } from "./nowcast-view.ts";
import { type UpdateOptions, update, updateDefaults, updateRules } from "./update.ts";

const TARGET_HELP: Help<TargetOptions> = {
  target: "the series to nowcast (default: the only quarterly one, or GDPC1)",
  period: "the period to nowcast, such as 2019Q4 (default: the first after the target's last value)",
  annualize: "state a growth rate in annualized percent",
  level: "the coverage of the interval",
};

const MODEL_HAS_UNITS = "the fitted model is in the data's units";

export const dynamicFactorModelDescriptor: Descriptor<typeof dynamicFactorModel, DynamicFactorOptions> = {
  name: "dynamicFactorModel",
  family: "Nowcasting",
  summary: "a dynamic factor model of monthly and quarterly series with gaps",
  input: "series",
  run: dynamicFactorModel,
  job: "whole",
  options: { rules: dynamicFactorRules, defaults: dynamicFactorDefaults, help: DYNAMIC_FACTOR_HELP },
  views: { "dynamic-factor-model": factorModelView },
  example: ({ few }) => [few, {}],
  invariance: { level: true, order: true, figures: likelihoodFigure },
};

export const nowcastDescriptor: Descriptor<typeof nowcast, NowcastOptions> = {
  name: "nowcast",
  family: "Nowcasting",
  summary: "nowcast GDP or any other series with a dynamic factor model",
  input: "series",
  run: nowcast,
  job: "whole",
  options: { rules: nowcastRules, defaults: nowcastDefaults, help: { ...TARGET_HELP, ...DYNAMIC_FACTOR_HELP } },
  views: { nowcast: nowcastView },
  subcommand: {},
  example: ({ few, mixed }) => [mixed(few), { target: "a" }],
  invariance: { level: true, figures: ({ standardError }) => standardError },
};

export const newsDescriptor: Descriptor<typeof news, TargetOptions> = {
  name: "news",
  family: "Nowcasting",
  summary: "what moved a nowcast from one vintage to the next",
  input: "other",
  optionsAt: 2,
  run: news,
  job: "whole",
  options: { rules: targetRules, defaults: targetDefaults, help: TARGET_HELP },
  views: { news: newsView },
  example: ({ few }, unchanged) => [dynamicFactorModel(unchanged.few), few, { target: "a" }],
  invariance: { fixedUnits: MODEL_HAS_UNITS },
};

export const updateDescriptor: Descriptor<typeof update, UpdateOptions> = {
  name: "update",
  family: "Nowcasting",
  summary: "a fitted factor model, or a nowcast, on a new vintage",
  input: "other",
  optionsAt: 2,
  run: update,
  job: "whole",
  options: {
    rules: updateRules,
    defaults: updateDefaults,
    help: {
      ...FACTOR_SEARCH_HELP,
      reestimate: "estimate again on the new data, with the old parameters as one more start",
      starts: "the starts of that search; 1 climbs from the old parameters alone (default: as many as the model had)",
    },
  },
  example: ({ few }, unchanged) => [nowcast(unchanged.few, { target: "a" }), few, {}],
  invariance: { fixedUnits: MODEL_HAS_UNITS, order: true, figures: ({ model }) => likelihoodFigure(model) },
};
