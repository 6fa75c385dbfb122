import { trendsLimits } from "#data/trends-limits.js";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { type ControlOptions, controlRules } from "../../core/iteration.ts";
import { checkOptions, either, flag, integer, type Rules } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { FREQUENCIES, PERIODS_PER_YEAR } from "../../data/calendar.ts";
import { aggregate, type Conversion } from "../../data/calendar-tools.ts";
import { toCompletePanel } from "../../data/complete.ts";
import { type Data, namesOf, toPanel } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import type { Test } from "../../distributions/tails.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import { conversionRule } from "../runs.ts";

/** Options of {@link commonTrendsTest}. */
export interface CommonTrendsOptions extends ControlOptions {
  /** The lags of the long-run variance. Default: 8 (n / 100)^(1/4). */
  readonly hacLags?: number;
  /** First takes sums over a year of the calendar, or over this many periods. Default: false. */
  readonly seasonal?: boolean | number;
  /** How series are brought to the lowest frequency among them. Default: `"sum"`. */
  readonly conversion?: Conversion;
}

/** The moving part that a test looks for: a slope, in the differences (DRW); a smooth trend (IRW); or a level, about a line (RWD) or a constant (RW). */
export type TrendKind = "slope" | "smooth" | "drift" | "level";

/** The result of {@link commonTrendsTest}. */
export interface CommonTrendsTest {
  readonly kind: "common-trends-test";
  readonly names: readonly string[];
  /** In the order in which to read them. Each is of that many stochastic trends, against more. */
  readonly tests: readonly (Test & { readonly trend: TrendKind; readonly trends: number })[];
  readonly hacLags: number;
  readonly observations: number;
  readonly warnings: readonly string[];
}

const commonTrendsRules: Rules<CommonTrendsOptions> = {
  ...controlRules,
  hacLags: integer(0, 1_000_000),
  seasonal: either(flag, integer(2, 366)),
  conversion: conversionRule,
};

const METHOD = "commonTrendsTest";
const MAX_SERIES = 20;
/** Each kind's limit, the powers of time that it takes out, and how often it sums the residuals. */
const KINDS = { slope: [1, 1, 1], smooth: [3, 2, 2], drift: [2, 2, 1], level: [1, 1, 1] };

function* commonTrendsJob(data: Data, options: CommonTrendsOptions): Job<CommonTrendsTest> {
  checkOptions(METHOD, options, commonTrendsRules);
  const given = toPanel(data);
  const frequency = FREQUENCIES.findLast((one) => given.series.some(({ calendar }) => calendar?.frequency === one));
  const panel = toCompletePanel(
    METHOD,
    frequency ? aggregate(given, { frequency, conversion: options.conversion ?? "sum" }) : given,
  );
  const size = panel.series.length;
  if (size > MAX_SERIES) throw new DataError("too-large", `${METHOD} takes at most ${MAX_SERIES} series.`);
  if (options.seasonal === true && !frequency)
    throw new OptionError(
      "invalid-option",
      phrase`${METHOD}: the data have no calendar, so give ${theOption("seasonal")} as a number.`,
    );
  const span =
    options.seasonal === true && frequency ? Math.round(PERIODS_PER_YEAR[frequency]) : Number(options.seasonal || 1);
  checkRowCount(METHOD, panel.series[0].values.length, span + size + 8);
  const levels = panel.series.map(({ values }) =>
    values.subarray(span - 1).map((_, t) => values.subarray(t, t + span).reduce((a, b) => a + b)),
  );
  const observations = levels[0].length;
  const { hacLags = Math.floor(8 * Math.sqrt(Math.sqrt(observations / 100))) } = options;
  checkRowCount(`${METHOD} with ${hacLags} lags`, observations, hacLags + 3);
  const tests: CommonTrendsTest["tests"][number][] = [];
  const warnings = new Set<string>();
  for (const [trend, [variant, terms, sums]] of Object.entries(KINDS) as [TrendKind, number[]][]) {
    const rows =
      trend === "slope" ? levels.map((values) => values.subarray(1).map((value, t) => value - values[t])) : levels;
    const statistics = engine.run((kernels) =>
      kernels.commonTrendsStatistics(denseOfRows(rows, rows[0].length), terms, sums, hacLags),
    );
    if (!statistics)
      throw new DataError("collinear", "A series is a combination of the others and a line. Leave it out.");
    const found = yield* limitsOf(trendsLimits, {
      variant,
      members: rows.map((_, trends) => [LimitFamily.CommonTrends, size, trends]),
    });
    tests.push(...found.limits.map((limit, trends) => ({ trend, trends, ...limit.test(statistics[trends], "upper") })));
    for (const warning of found.warnings) warnings.add(warning);
  }
  return { kind: "common-trends-test", names: namesOf(panel), tests, hacLags, observations, warnings: [...warnings] };
}

/**
 * Tests whether the levels and slopes of series move, and how many trends they share (Nyblom and Harvey 2000, 2001). Use it to choose a {@link sutse} model.
 * @example commonTrendsTest([annualOutput, quarterlyProduction]).tests;
 */
export function commonTrendsTest(data: Data, options: CommonTrendsOptions = {}): CommonTrendsTest {
  return runJob(commonTrendsJob(data, options), options);
}
