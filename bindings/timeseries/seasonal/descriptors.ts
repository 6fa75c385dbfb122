import type { Descriptor } from "../../descriptor/descriptor.ts";
import { type StlOptions, stl, stlDefaults, stlRules } from "./stl.ts";
import { stlView } from "./views.ts";

export const stlDescriptor: Descriptor<typeof stl, StlOptions> = {
  name: "stl",
  family: "Time series",
  summary: "the trend, seasonal and remainder of a series, by loess",
  input: "series",
  run: stl,
  options: {
    rules: stlRules,
    defaults: stlDefaults,
    help: {
      period: "the periods in a seasonal cycle (default: those of a year, for monthly and quarterly data)",
      seasonalWindow: "the odd number of cycles over which each season is smoothed",
      trendWindow: "the odd number of periods over which the trend is smoothed (default: by Cleveland et al.'s rule)",
      robust: "give outliers less weight",
    },
  },
  views: { stl: stlView },
  subcommand: {},
  example: ({ one, monthly }) => [monthly(one), {}],
  invariance: { level: true, figures: ({ seasonal }) => seasonal.values },
};
