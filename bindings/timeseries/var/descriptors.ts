import type { Descriptor } from "../../descriptor/descriptor.ts";
import { likelihoodFigure } from "../../descriptor/example.ts";
import { SYSTEM_RESPONSE_OPTIONS } from "../response-help.ts";
import { VAR_MODEL_HELP } from "../system-help.ts";
import {
  type GrangerTestOptions,
  grangerTest,
  grangerTestRules,
  type VectorAutoregressionOptions,
  vectorAutoregression,
  vectorAutoregressionDefaults,
  vectorAutoregressionRules,
} from "./vector-autoregression.ts";
import { vectorAutoregressionView } from "./views.ts";

export const vectorAutoregressionDescriptor: Descriptor<typeof vectorAutoregression, VectorAutoregressionOptions> = {
  name: "vectorAutoregression",
  family: "Time series",
  summary: "a vector autoregression, its forecasts or its impulse responses",
  input: "series",
  run: vectorAutoregression,
  options: {
    rules: vectorAutoregressionRules,
    defaults: vectorAutoregressionDefaults,
    help: {
      ...VAR_MODEL_HELP,
      minLags: "the fewest lags that a criterion may choose",
      deterministic: "the deterministic terms of each equation",
      testLags:
        "the lags of the portmanteau test of the residuals (default: four more than the order, and at least 12)",
    },
  },
  views: { "vector-autoregression": vectorAutoregressionView },
  subcommand: { name: "var", forecasts: true, responses: SYSTEM_RESPONSE_OPTIONS },
  example: ({ few }) => [few, { lags: 1 }],
  invariance: { level: true, order: true, figures: likelihoodFigure },
};

export const grangerTestDescriptor: Descriptor<typeof grangerTest, GrangerTestOptions> = {
  name: "grangerTest",
  family: "Time series",
  summary: "the F test that some series of a VAR do not help to predict others",
  input: "other",
  run: grangerTest,
  options: {
    rules: grangerTestRules,
    help: {
      cause: "the series whose lags are tested",
      effect: "the series in whose equations they are tested (default: all others)",
    },
  },
  example: ({ few }) => [vectorAutoregression(few, { lags: 1 }), { cause: "b" }],
  invariance: { level: true, order: true },
};
