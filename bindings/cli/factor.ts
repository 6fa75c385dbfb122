import { factorForecastRules } from "../factor/augmented/factor-forecast.ts";
import { factorRegressionRules } from "../factor/augmented/factor-regression.ts";
import { factorSubsetRules } from "../factor/augmented/select-factor-subset.ts";
import { rotateFactorsRules } from "../factor/components/rotate-factors.ts";
import { selectFactorsRules } from "../factor/components/select-factors.ts";
import { favar, favarRules } from "../factor/favar/favar.ts";
import { favarResponseRules } from "../factor/favar/favar-responses.ts";
import { generalizedFactorRules } from "../factor/spectral/generalized-factor-model.ts";
import { dynamicSelectionRules } from "../factor/spectral/select-dynamic-factors.ts";
import type * as Library from "../index.ts";
import { toList, toNumber } from "./flags.ts";
import {
  drawFlags,
  type Flag,
  LEVEL,
  type MethodCommand,
  NO_CONSTANT,
  pooled,
  SEED,
  toNumberOrWord,
  WEIGHTS,
} from "./method.ts";
import { FORECAST, type FollowUpFlags, followUp, LAG_ORDER, RESPONSES } from "./timeseries.ts";

const UNSCALED: Flag = ["--no-standardize", "leave the series in their own units"];
const FILL_GAPS: Flag = ["--fill-gaps", "fill the panel's gaps from its factors"];
const COMPONENTS: Flag[] = [["--factors <n>", "(default: by Bai and Ng's IC2)", toNumber], UNSCALED];
const MAX_FACTORS: Flag = ["--max-factors <n>", "the most that are tried", toNumber];

const AUGMENTED: Flag[] = [
  ["--outcome <name>!", "the series to explain"],
  ["--predictors <A,B>", "the series to take factors from (default: all others)", toList],
  ["--regressors <A,B>", "further regressors", toList],
  NO_CONSTANT,
  ...COMPONENTS,
  ["--variance-share <p>", "take the fewest factors that explain this much", toNumber],
  ["--lags <n>", "of the outcome, or aic, bic or hq (default: 0)", toNumberOrWord],
  ["--horizon <n>", "periods ahead (default: 1)", toNumber],
  FILL_GAPS,
];

const SPECTRAL: Flag[] = [
  ["--robust [method]", "withstand outliers, by wrapping (default) or ma-genton"],
  ["--bandwidth <n>", "the last lag of the window", toNumber],
  SEED,
];

const PANEL_RESPONSES: Flag[] = [
  FORECAST,
  RESPONSES,
  ["--responding <A,B>", "the series whose responses are given (default: all)", toList],
  ["--shocks <A,B>", "(default: all)", toList],
  ["--levels", "undo each series' differences"],
];

const COMMANDS: readonly Omit<MethodCommand, "input">[] = [
  { name: "pca", description: "principal components, with gaps filled", flags: COMPONENTS, run: pooled("pca") },
  {
    name: "select-factors",
    description: "the number of factors, by Bai and Ng's criteria",
    flags: [
      MAX_FACTORS,
      ["--criterion <name>", "(default: ic2)", selectFactorsRules.criterion],
      ["--tune", "scale the penalty to where subpanels agree"],
      SEED,
      UNSCALED,
    ],
    run: pooled("selectFactors"),
  },
  {
    name: "rotate-factors",
    description: "principal components, rotated so that they can be named",
    flags: [
      ...COMPONENTS,
      ["--method <name>", "(default: varimax)", rotateFactorsRules.method],
      ["--normalize", "Kaiser's normalization"],
      ["--starts <n>", "further random starts", toNumber],
      SEED,
    ],
    run: pooled("rotateFactors"),
  },
  {
    name: "sparse-pca",
    description: "principal components with exact zeros in their loadings",
    flags: [
      ...COMPONENTS,
      ["--lasso-penalty <x>", "(default: by BIC)", toNumber],
      ["--ridge-penalty <x>", "(default: by BIC)", toNumber],
      ["--max-iterations <n>", "(default: 200)", toNumber],
    ],
    run: pooled("sparsePca"),
  },
  {
    name: "factor-regression",
    description: "a regression on factors, with bootstrap intervals",
    flags: [
      ...AUGMENTED,
      ["--scheme <name>", "(default: dependent-wild)", factorRegressionRules.scheme],
      WEIGHTS,
      ["--interval <method>", "(default: symmetric-t)", factorRegressionRules.interval],
      LEVEL,
      ...drawFlags(),
    ],
    run: pooled("factorRegression"),
  },
  {
    name: "factor-forecast",
    description: "forecasts from factors, with bootstrap intervals",
    flags: [
      ...AUGMENTED,
      ["--scheme <name>", "(default: by target and horizon)", factorForecastRules.scheme],
      ["--interval <method>", "(default: equal-tailed-t)", factorForecastRules.interval],
      ["--factor-intervals", "add intervals for the factors"],
      LEVEL,
      ...drawFlags(),
    ],
    run: pooled("factorForecast"),
  },
  {
    name: "select-factor-subset",
    description: "which factors predict an outcome",
    flags: [
      ...AUGMENTED,
      ["--rule <name>", "(default: cross-validation)", factorSubsetRules.rule],
      ["--training-size <n>", "the rows that each split fits on", toNumber],
      ["--nested", "try only the first factors"],
      ...drawFlags(399),
    ],
    run: pooled("selectFactorSubset"),
  },
  {
    name: "favar",
    description: "a factor-augmented VAR, its forecasts or its impulse responses",
    flags: [
      ...COMPONENTS,
      ...LAG_ORDER,
      ["--observed <A,B>", "series that enter the VAR themselves", toList],
      ["--anchors <A,B>", "a series for each latent factor, in order", toList],
      ["--identification <name>", "(default: short-run)", favarRules.identification],
      ["--own-lags <n>", "of each series (default: 0)", toNumber],
      FILL_GAPS,
      ...PANEL_RESPONSES,
      ["--procedure <name>", "a (default) estimates the factors again in every draw", favarResponseRules.procedure],
      ["--scheme <name>", "(default: iid)", favarResponseRules.scheme],
      LEVEL,
      ...drawFlags(),
    ],
    run: (pool, data, flags: Library.FavarOptions & FollowUpFlags, control) =>
      followUp(
        pool,
        flags,
        control,
        { responses: ["responding", "shocks", "levels", "procedure", "scheme", "level", "draws", "seed"] },
        (options) => favar(data, options),
      ),
  },
  {
    name: "select-dynamic-factors",
    description: "the number of common shocks, by Hallin and Liska's criterion",
    flags: [...SPECTRAL, MAX_FACTORS, ["--penalty <name>", "(default: p1)", dynamicSelectionRules.penalty]],
    run: pooled("selectDynamicFactors"),
  },
  {
    name: "generalized-factor-model",
    description: "the general dynamic factor model, its forecasts or its impulse responses",
    flags: [
      ["--factors <n>", "common shocks (default: by Hallin and Liska's criterion)", toNumber],
      ...SPECTRAL,
      ["--estimator <name>", "(default: one-sided)", generalizedFactorRules.estimator],
      ["--lags <n>", "of the blocks' VARs, or aic, bic (default) or hq", toNumberOrWord],
      ["--permutations <n>", "(default: 30)", toNumber],
      ...PANEL_RESPONSES,
    ],
    run: (pool, data, flags: Library.GeneralizedFactorOptions & FollowUpFlags, control) =>
      followUp(pool, flags, control, { responses: ["responding", "shocks", "levels"] }, (options) =>
        pool.generalizedFactorModel(data, { ...options, ...control }),
      ),
  },
];

export const FACTOR_COMMANDS = COMMANDS.map((command): MethodCommand => ({ ...command, input: "series" }));
