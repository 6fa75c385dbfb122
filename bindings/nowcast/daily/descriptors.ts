import type { Descriptor } from "../../descriptor/descriptor.ts";
import { SHORT_CHAIN } from "../../descriptor/example.ts";
import { type Help, SAMPLER_HELP } from "../../descriptor/help.ts";
import { dailyNowcast, dailyNowcastJob } from "./daily-nowcast.ts";
import { type DailyNowcastOptions, dailyNowcastDefaults, dailyNowcastRules } from "./daily-options.ts";
import {
  type TrackOptions,
  trackDailyNowcast,
  trackDailyNowcastDefaults,
  trackDailyNowcastJob,
  trackDailyNowcastRules,
} from "./track-daily-nowcast.ts";
import { dailyNowcastView, dailyTrackView } from "./views.ts";

const DAILY_MODEL_HELP: Help<Omit<DailyNowcastOptions, "date">> = {
  ...SAMPLER_HELP,
  thin: "keep one sweep in this many (default: 3, or as many as keep the draws under 50 MB)",
  target: "the estimates of GDP, from the final one back",
  indicators: "the monthly indicators to use (default: all others)",
  window: "the months of releases to use, up to the date (default: all)",
  horizon: "the quarters to forecast after the running one",
  method: "ssvs searches for the indicators that count, and two-step then fits again with those alone",
  exactFinal: "take the final estimate as free of error",
  standardize: "standardize the series",
  outliers: "discount gives extreme months larger shocks, and keep treats them as any other",
  prior: 'the settings of the prior, such as {"loadingVariance":10}',
};

export const dailyNowcastDescriptor: Descriptor<typeof dailyNowcast, DailyNowcastOptions> = {
  name: "dailyNowcast",
  family: "Nowcasting",
  summary: "a density for GDP on any day, from rows of series, released, period and value",
  input: "rows",
  run: dailyNowcast,
  job: dailyNowcastJob,
  options: {
    rules: dailyNowcastRules,
    defaults: dailyNowcastDefaults,
    help: {
      ...DAILY_MODEL_HELP,
      date: "the day of the nowcast, such as 2020-04-29 (default: that of the last release)",
    },
  },
  views: { "daily-nowcast": dailyNowcastView },
  subcommand: {},
  example: ({ few, releases }) => [releases(few), { target: "a", ...SHORT_CHAIN }],
  invariance: { level: true, figures: ({ standardError }) => standardError },
};

export const trackDailyNowcastDescriptor: Descriptor<typeof trackDailyNowcast, TrackOptions> = {
  name: "trackDailyNowcast",
  family: "Nowcasting",
  summary: "daily nowcasts over a run of dates, each from what had been released by then",
  input: "rows",
  run: trackDailyNowcast,
  job: trackDailyNowcastJob,
  options: {
    rules: trackDailyNowcastRules,
    defaults: trackDailyNowcastDefaults,
    help: {
      ...DAILY_MODEL_HELP,
      from: "the first date, such as 2008-10-01",
      to: "the day that no date may pass (default: that of the last release)",
      spans: 'the spans for the shares of selection, such as [{"from":"2008Q4","to":"2009"}] (default: each year)',
      step: "the days from one date to the next",
    },
  },
  views: { "daily-track": dailyTrackView },
  example: ({ few, releases }) => [releases(few), { target: "a", from: "2004-01-12", ...SHORT_CHAIN }],
};
