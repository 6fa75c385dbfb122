import { OptionError } from "../core/errors.ts";
import { forecast } from "../forecast/forecast.ts";
import type * as Library from "../index.ts";
import type { Pool } from "../parallel/pool.ts";
import type { Result } from "../report/results.ts";
import { autoregressionRules } from "../timeseries/autoregression/autoregression.ts";
import { systemResponseRules } from "../timeseries/system-responses.ts";
import { stationarityTest, unitRootRules, unitRootTest } from "../timeseries/unit-root/unit-root-test.ts";
import { vectorAutoregression } from "../timeseries/var/vector-autoregression.ts";
import { toList, toNumber } from "./flags.ts";
import {
  drawFlags,
  type Flag,
  INTERVAL,
  LEVEL,
  type MethodCommand,
  NO_CONSTANT,
  plain,
  pooled,
  toNumberOrWord,
  WEIGHTS,
} from "./method.ts";

export const LAG_ORDER: Flag[] = [
  ["--lags <n>", "the order, or aic (default), bic or hq", toNumberOrWord],
  ["--max-lags <n>", "the most that a criterion may choose", toNumber],
];

export const DETRENDING: Flag = ["--deterministic <case>", "(default: constant)", unitRootRules.deterministic];
export const HAC_LAGS: Flag = ["--hac-lags <n>", "of the long-run variance (default: by a rule)", toNumber];
export const DICKEY_FULLER: Flag[] = [
  ["--difference-lags <n>", "a number, or aic (default), bic or hq", toNumberOrWord],
  LAG_ORDER[1],
];

export const SYSTEM_TERMS: Flag[] = [
  ["--seasonal [n]", "add centered dummies for the calendar's seasons, or for n", toNumber],
  ["--exogenous <A,B>", "series that are regressors only", toList],
];

export const FORECAST: Flag = ["--forecast <horizon>", "give forecasts instead of the model", toNumber];

export const RESPONSES: Flag = ["--responses <horizon>", "give impulse responses instead of the model", toNumber];

export const SYSTEM_RESPONSES: Flag[] = [
  RESPONSES,
  ["--identification <name>", "of the shocks (default: cholesky)", systemResponseRules.identification],
  ["--cumulative", "sum the responses"],
  ...drawFlags(),
];

export interface FollowUpFlags {
  readonly forecast?: number;
  readonly responses?: number;
  readonly level?: number;
}

/** Which flags are options of the responses, and which are the model's own when it has none to give. */
export interface FlagRoles {
  readonly responses: readonly string[];
  readonly shared?: readonly string[];
}

/** Fits a model, and gives it, its forecasts or its responses. */
export async function followUp<Options, Model extends Library.Forecastable | Library.Shockable>(
  pool: Pool,
  { forecast: horizon, responses, ...flags }: Options & FollowUpFlags,
  control: Library.ControlOptions,
  roles: FlagRoles,
  fit: (options: Options) => Model | Promise<Model>,
): Promise<Result> {
  if (horizon !== undefined && responses !== undefined)
    throw new OptionError("invalid-option", "Give either --forecast or --responses.");
  const theirs = [
    ...roles.responses,
    ...(responses === undefined ? [] : (roles.shared ?? [])),
    ...(horizon === undefined && responses === undefined ? [] : ["level"]),
  ];
  const [own, passed] = [false, true].map((wanted) =>
    Object.entries(flags).filter(([name]) => theirs.includes(name) === wanted),
  );
  const stray =
    responses === undefined ? passed.find(([name]) => name !== "level" || horizon === undefined) : undefined;
  if (stray) throw new OptionError("missing-option", `The option "${stray[0]}" needs --responses.`);
  const model = await fit(Object.fromEntries(own) as Options);
  // Here --series picks the data, so the series that respond have a flag of another name.
  const options = Object.fromEntries(passed.map(([name, value]) => [name === "responding" ? "series" : name, value]));
  const next =
    responses === undefined
      ? horizon !== undefined && forecast(model as Library.Forecastable, { horizon, ...options })
      : await pool.impulseResponse(model as Library.Shockable, { horizon: responses, ...options, ...control });
  return next ? { ...next, warnings: [...model.warnings, ...next.warnings] } : model;
}

export const TIME_SERIES_COMMANDS: readonly MethodCommand[] = [
  {
    name: "autoregression",
    description: "an autoregression with intervals that allow for changing volatility",
    input: "series",
    flags: [
      ...LAG_ORDER,
      NO_CONSTANT,
      ["--scheme <name>", "(default: recursive-wild)", autoregressionRules.scheme],
      WEIGHTS,
      INTERVAL,
      LEVEL,
      ...drawFlags(),
      ["--responses <horizon>", "give the impulse responses instead of the coefficients", toNumber],
    ],
    run: async (
      pool,
      data,
      { responses, ...options }: Library.AutoregressionOptions & { responses?: number },
      control,
    ) => {
      const fit = await pool.autoregression(data, { ...options, ...control });
      return responses === undefined ? fit : pool.impulseResponse(fit, { horizon: responses, ...control });
    },
  },
  {
    name: "arch-test",
    description: "Engle's test of no ARCH, with a bootstrap p-value",
    input: "series",
    flags: [...LAG_ORDER, NO_CONSTANT, ["--arch-lags <n>", "(default: 1)", toNumber], ...drawFlags()],
    run: pooled("archTest"),
  },
  {
    name: "var",
    description: "a vector autoregression, its forecasts or its impulse responses",
    input: "series",
    flags: [
      ...LAG_ORDER,
      DETRENDING,
      ...SYSTEM_TERMS,
      LEVEL,
      FORECAST,
      ...SYSTEM_RESPONSES,
      ["--scheme <name>", "(default: iid)", systemResponseRules.scheme],
      ["--bias-correction", "Kilian's bootstrap after the bootstrap"],
    ],
    run: (pool, data, flags: Library.VectorAutoregressionOptions & FollowUpFlags, control) =>
      followUp(
        pool,
        flags,
        control,
        { responses: ["identification", "cumulative", "biasCorrection", "scheme", "draws", "seed"] },
        (options) => vectorAutoregression(data, options),
      ),
  },
  {
    name: "unit-root-test",
    description: "a test of a unit root",
    input: "series",
    flags: [["--method <name>", "(default: adf)", unitRootRules.method], DETRENDING, ...DICKEY_FULLER, HAC_LAGS],
    run: plain(unitRootTest),
  },
  {
    name: "stationarity-test",
    description: "the KPSS test of stationarity",
    input: "series",
    flags: [DETRENDING, HAC_LAGS],
    run: plain(stationarityTest),
  },
];
