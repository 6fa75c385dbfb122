import type { Descriptor } from "../../descriptor/descriptor.ts";
import type { Help } from "../../descriptor/help.ts";
import {
  type DieboldMarianoOptions,
  dieboldMariano,
  dieboldMarianoDefaults,
  dieboldMarianoRules,
} from "./diebold-mariano.ts";
import { type FluctuationTestOptions, fluctuationTest, fluctuationTestRules } from "./fluctuation-test.ts";
import { type LossOptions, lossDefaults } from "./loss-differences.ts";
import { scoreEstimates } from "./score-estimates.ts";
import { scoreFactors } from "./score-factors.ts";
import { dieboldMarianoView, fluctuationTestView } from "./views.ts";

const LOSS_HELP: Help<LossOptions> = {
  loss: "the loss of a forecast error",
  horizon: "how many periods ahead the forecasts were made",
};

export const dieboldMarianoDescriptor: Descriptor<typeof dieboldMariano, DieboldMarianoOptions> = {
  name: "dieboldMariano",
  family: "Evaluation",
  summary: "a test that two forecasts are equally accurate",
  input: "other",
  optionsAt: 2,
  run: dieboldMariano,
  options: {
    rules: dieboldMarianoRules,
    defaults: dieboldMarianoDefaults,
    help: { ...LOSS_HELP, correction: "apply the small-sample correction of Harvey, Leybourne and Newbold" },
  },
  views: { "diebold-mariano": dieboldMarianoView },
  example: ({ pair }) => [pair.a, pair.b, {}],
};

export const fluctuationTestDescriptor: Descriptor<typeof fluctuationTest, FluctuationTestOptions> = {
  name: "fluctuationTest",
  family: "Evaluation",
  summary: "a test that two forecasts are equally accurate at all times",
  input: "other",
  optionsAt: 2,
  run: fluctuationTest,
  options: {
    rules: fluctuationTestRules,
    defaults: lossDefaults,
    help: { ...LOSS_HELP, window: "the number of forecasts in the moving window (default: three tenths of them)" },
  },
  views: { "fluctuation-test": fluctuationTestView },
  example: ({ pair }) => [pair.a, pair.b, {}],
};

export const scoreEstimatesDescriptor: Descriptor<typeof scoreEstimates> = {
  name: "scoreEstimates",
  family: "Evaluation",
  summary: "how far estimates are from actual values",
  input: "other",
  run: scoreEstimates,
  example: ({ pair }) => [pair.a, pair.b],
};

export const scoreFactorsDescriptor: Descriptor<typeof scoreFactors> = {
  name: "scoreFactors",
  family: "Evaluation",
  summary: "how much of the true factors their estimates span",
  input: "other",
  run: scoreFactors,
  example: ({ pair }) => [pair.a, pair.b],
};
