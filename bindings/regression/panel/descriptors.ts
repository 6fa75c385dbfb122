import type { Descriptor } from "../../descriptor/descriptor.ts";
import { FEW_DRAWS, slopeFigures } from "../../descriptor/example.ts";
import { LONG_FORM_HELP } from "../regression-help.ts";
import {
  type DynamicPanelOptions,
  dynamicPanel,
  dynamicPanelDefaults,
  dynamicPanelJob,
  dynamicPanelRules,
} from "./dynamic-panel.ts";
import {
  type NonlinearPanelOptions,
  nonlinearPanel,
  nonlinearPanelDefaults,
  nonlinearPanelJob,
  nonlinearPanelRules,
} from "./nonlinear-panel.ts";
import { dynamicPanelView, nonlinearPanelView } from "./views.ts";

const EXAMPLE_COLUMNS = { outcome: "a", unit: "unit", period: "period" } as const;

export const dynamicPanelDescriptor: Descriptor<typeof dynamicPanel, DynamicPanelOptions> = {
  name: "dynamicPanel",
  family: "Regression and panels",
  summary: "a panel AR(1) with fixed effects, corrected for its bias",
  input: "rows",
  run: dynamicPanel,
  job: dynamicPanelJob,
  options: {
    rules: dynamicPanelRules,
    defaults: dynamicPanelDefaults,
    help: {
      ...LONG_FORM_HELP,
      estimator: "the within estimator, with or without Hahn and Kuersteiner's correction",
      scheme: "how the draws are made; pairs draws whole units",
    },
  },
  views: { "dynamic-panel": dynamicPanelView },
  subcommand: {},
  example: ({ one, long }) => [long(one), { ...EXAMPLE_COLUMNS, ...FEW_DRAWS }],
  invariance: { level: true, figures: slopeFigures },
};

export const nonlinearPanelDescriptor: Descriptor<typeof nonlinearPanel, NonlinearPanelOptions> = {
  name: "nonlinearPanel",
  family: "Regression and panels",
  summary: "panel probit, logit or regression with the half-panel jackknife",
  input: "rows",
  run: nonlinearPanel,
  job: nonlinearPanelJob,
  options: {
    rules: nonlinearPanelRules,
    defaults: nonlinearPanelDefaults,
    help: {
      ...LONG_FORM_HELP,
      regressors: 'the explanatory columns besides the lags, or terms such as "log(x),lag(x)" (default: none)',
      family: "the model of the outcome",
      lags: "the number of lags of the outcome among the regressors",
      periodEffects: "add a dummy for each period but the first",
      estimator: "the half-panel jackknife, or maximum likelihood with its bias left in",
    },
  },
  views: { "nonlinear-panel": nonlinearPanelView },
  subcommand: {},
  example: ({ pair, long }) => [long(pair), { ...EXAMPLE_COLUMNS, regressors: "b", family: "gaussian", ...FEW_DRAWS }],
  invariance: { level: true, figures: slopeFigures },
};
