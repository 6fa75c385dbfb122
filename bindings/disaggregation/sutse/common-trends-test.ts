import { trendsLimits } from "#data/trends-limits.js";
import { TrendTest } from "../../../assembly/disaggregation/sutse/kinds.ts";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { type ControlOptions, controlRules } from "../../core/iteration.ts";
import { checkOptions, type Defaults, either, flag, integer, type Rules, withDefaults } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { FREQUENCIES, type Frequency, PERIODS_PER_YEAR } from "../../data/calendar.ts";
import { aggregate, type Conversion } from "../../data/calendar-tools.ts";
import { toCompletePanel } from "../../data/complete.ts";
import { type Data, namesOf, toPanel } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import type { Test } from "../../distributions/tails.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import { conversionDefaults, conversionRule } from "../runs.ts";

/** Options of {@link commonTrendsTest}. */
export interface CommonTrendsOptions extends ControlOptions {
  /** The lags of the long-run variance. Default: 8 (n / 100)^(1/4). */
  readonly hacLags?: number;
  /** First takes sums over a year of the calendar, or over this many periods. Default: false. */
  readonly seasonal?: boolean | number;
  /** How series are brought to the lowest frequency among them. Default: `"sum"`. */
  readonly conversion?: Conversion;
}

/**
 * The moving part that a test looks for: a slope, in the differences (DRW); a smooth trend (IRW); or a level, about a
 * line (RWD) or a constant (RW).
 */
export type TrendKind = "slope" | "smooth" | "drift" | "level";

/** The result of {@link commonTrendsTest}. */
export interface CommonTrendsTest {
  readonly kind: "common-trends-test";
  readonly names: readonly string[];
  /**
   * The tests come in the order in which to read them. The null of each is that there are `trends` stochastic trends,
   * against more.
   */
  readonly tests: readonly (Test & { readonly trend: TrendKind; readonly trends: number })[];
  readonly hacLags: number;
  readonly observations: number;
  readonly warnings: readonly string[];
}

export const commonTrendsTestRules: Rules<CommonTrendsOptions> = {
  ...controlRules,
  hacLags: integer(0, 1_000_000),
  seasonal: either(flag, integer(2, 366)),
  conversion: conversionRule,
};

export const commonTrendsTestDefaults = {
  ...conversionDefaults,
  seasonal: false,
} as const satisfies Defaults<CommonTrendsOptions>;

const METHOD = "commonTrendsTest";
const MAX_SERIES = 20;
/** A test needs this many periods besides those that the seasonal sums and the series' covariance use up. */
const SPARE_PERIODS = 8;
/**
 * The variants of the limit: random walks about a constant, or about a line, and integrated random walks about a line.
 */
const Variant = { Constant: 1, Line: 2, Integrated: 3 } as const;
const TESTS: readonly { readonly trend: TrendKind; readonly test: TrendTest; readonly variant: number }[] = [
  { trend: "slope", test: TrendTest.Slope, variant: Variant.Constant },
  { trend: "smooth", test: TrendTest.Smooth, variant: Variant.Integrated },
  { trend: "drift", test: TrendTest.Drift, variant: Variant.Line },
  { trend: "level", test: TrendTest.Level, variant: Variant.Constant },
];

/** The number of periods in each seasonal sum, which is one if there are no seasons. */
function seasonsOf(seasonal: boolean | number, frequency: Frequency | undefined): number {
  if (seasonal !== true) return seasonal || 1;
  if (frequency) return Math.round(PERIODS_PER_YEAR[frequency]);
  throw new OptionError(
    "invalid-option",
    phrase`${METHOD}: the data have no calendar, so give ${theOption("seasonal")} as a number.`,
  );
}

function* commonTrendsJob(data: Data, options: CommonTrendsOptions): Job<CommonTrendsTest> {
  checkOptions(METHOD, options, commonTrendsTestRules);
  const { conversion, seasonal } = withDefaults(options, commonTrendsTestDefaults);
  const given = toPanel(data);
  const frequency = FREQUENCIES.findLast((one) => given.series.some(({ calendar }) => calendar?.frequency === one));
  const panel = toCompletePanel(METHOD, frequency ? aggregate(given, { frequency, conversion }) : given);
  const size = panel.series.length;
  if (size > MAX_SERIES) throw new DataError("too-large", `${METHOD} takes at most ${MAX_SERIES} series.`);
  const seasons = seasonsOf(seasonal, frequency);
  const periods = panel.series[0].values.length;
  checkRowCount(METHOD, periods, seasons + size + SPARE_PERIODS);
  const observations = periods - seasons + 1;
  const { hacLags = Math.floor(8 * Math.sqrt(Math.sqrt(observations / 100))) } = options;
  checkRowCount(`${METHOD} with ${hacLags} lags`, observations, hacLags + 3);
  const tests: CommonTrendsTest["tests"][number][] = [];
  const warnings = new Set<string>();
  const series = denseOfRows(
    panel.series.map(({ values }) => values),
    periods,
  );
  for (const { trend, test, variant } of TESTS) {
    const statistics = engine.run((kernels) => kernels.commonTrendsStatistics(series, test, seasons, hacLags));
    if (!statistics)
      throw new DataError("collinear", "A series is a combination of the others and a line. Leave it out.");
    const { limits, warnings: limitWarnings } = yield* limitsOf(trendsLimits, {
      variant,
      members: panel.series.map((_, trends) => [LimitFamily.CommonTrends, size, trends]),
    });
    tests.push(...limits.map((limit, trends) => ({ trend, trends, ...limit.test(statistics[trends], "upper") })));
    for (const warning of limitWarnings) warnings.add(warning);
  }
  return { kind: "common-trends-test", names: namesOf(panel), tests, hacLags, observations, warnings: [...warnings] };
}

/**
 * Tests whether the levels and slopes of series move, and how many trends they share (Nyblom and Harvey 2000, 2001).
 * Use it to choose a {@link sutse} model.
 * @example commonTrendsTest([annualOutput, quarterlyProduction]).tests;
 */
export function commonTrendsTest(data: Data, options: CommonTrendsOptions = {}): CommonTrendsTest {
  return runJob(commonTrendsJob(data, options), options);
}
