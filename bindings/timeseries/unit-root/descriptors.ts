import type { Descriptor } from "../../descriptor/descriptor.ts";
import { DICKEY_FULLER_HELP, UNIT_ROOT_DRAW_HELP } from "./dickey-fuller-help.ts";
import { type StationarityTestOptions, stationarityRules, stationarityTest } from "./stationarity-test.ts";
import { type UnitRootTestOptions, unitRootDefaults, unitRootRules, unitRootTest } from "./unit-root-test.ts";
import { integrationTestView } from "./views.ts";

export const unitRootTestDescriptor: Descriptor<typeof unitRootTest, UnitRootTestOptions> = {
  name: "unitRootTest",
  family: "Time series",
  summary: "a test of a unit root",
  input: "series",
  run: unitRootTest,
  options: {
    rules: unitRootRules,
    defaults: unitRootDefaults,
    help: {
      ...DICKEY_FULLER_HELP,
      ...UNIT_ROOT_DRAW_HELP,
      method: "the test to run",
      deterministic:
        "the terms around which the series is stationary under the alternative (default: trend if it drifts or trends, else constant)",
      lagDetrending: "how df-gls takes out the terms while it chooses the lags",
      hacLags: "the lags of the long-run variance, for phillips-perron (default: by Schwert's short rule)",
    },
  },
  views: { "integration-test": integrationTestView },
  subcommand: {},
  example: ({ one }) => [one, {}],
  invariance: { level: true },
};

export const stationarityTestDescriptor: Descriptor<typeof stationarityTest, StationarityTestOptions> = {
  name: "stationarityTest",
  family: "Time series",
  summary: "the KPSS test of stationarity",
  input: "series",
  run: stationarityTest,
  options: {
    rules: stationarityRules,
    help: {
      deterministic:
        "the terms around which the series is stationary under the null (default: trend if it drifts or trends, else constant)",
      hacLags: "the lags of the long-run variance (default: by the rule of Hobijn, Franses and Ooms)",
    },
  },
  subcommand: {},
  example: ({ one }) => [one, {}],
  invariance: { level: true },
};
