import type * as Library from "../index.ts";
import { autoregressionRules } from "../timeseries/autoregression.ts";
import { toNumber } from "./flags.ts";
import {
  drawFlags,
  type Flag,
  INTERVAL,
  LEVEL,
  type MethodCommand,
  NO_CONSTANT,
  toNumberOrWord,
  WEIGHTS,
} from "./method.ts";

export const LAG_ORDER: Flag[] = [
  ["--lags <n>", "the order, or aic (default), bic or hq", toNumberOrWord],
  ["--max-lags <n>", "the most that a criterion may choose", toNumber],
];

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
    run: (pool, data, options: Library.ArchTestOptions, control) => pool.archTest(data, { ...options, ...control }),
  },
];
