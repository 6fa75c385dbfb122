import { bootstrapRankRules } from "../cointegration/rank/bootstrap-rank.ts";
import { jackknifeRankRules } from "../cointegration/rank/jackknife-rank.ts";
import { johansenRules } from "../cointegration/rank/johansen.ts";
import { penalizedRank, penalizedRankRules } from "../cointegration/rank/penalized-rank.ts";
import { reversedRankRules } from "../cointegration/rank/reversed-rank.ts";
import { rankModelRules } from "../cointegration/rank-model.ts";
import {
  cointegratingRegression,
  cointegratingRegressionRules,
} from "../cointegration/regression/cointegrating-regression.ts";
import { longRunRules } from "../cointegration/regression/long-run-model.ts";
import { engleGranger, shinRules, shinTest } from "../cointegration/regression/residual-tests.ts";
import { selfNormalizedRules } from "../cointegration/regression/self-normalized-test.ts";
import { sparseModelRules } from "../cointegration/sparse/sparse-vecm.ts";
import { zeroSumRules } from "../cointegration/sparse/zero-sum-test.ts";
import { vecmRules } from "../cointegration/vecm/vecm.ts";
import type * as Library from "../index.ts";
import { toList, toNumber } from "./flags.ts";
import {
  drawFlags,
  type Flag,
  LEVEL,
  type MethodCommand,
  plain,
  pooled,
  repeated,
  toNumberOrWord,
  WEIGHTS,
} from "./method.ts";
import {
  DETRENDING,
  DICKEY_FULLER,
  FORECAST,
  type FollowUpFlags,
  followUp,
  HAC_LAGS,
  LAG_ORDER,
  SYSTEM_RESPONSES,
  SYSTEM_TERMS,
} from "./timeseries.ts";

const SIGNIFICANCE: Flag = ["--significance <p>", "of each test (default: 0.05)", toNumber];
const RANK: Flag = ["--rank <n>", "the number of relations (default: chosen)", toNumber];

const rankModel = (cases = rankModelRules.deterministic): Flag[] => [
  ...LAG_ORDER,
  ["--deterministic <case>", "(default: restricted-constant)", cases],
  ...SYSTEM_TERMS,
  SIGNIFICANCE,
];

const SPARSE_MODEL: Flag[] = [
  ["--lags <n>", "the order in levels (default: 2), or aic, bic or hq", toNumberOrWord],
  ["--deterministic <case>", "(default: constant)", sparseModelRules.deterministic],
  ["--adaptive", "refit with the adaptive lasso"],
  ["--no-standardize", "penalize in the data's own units"],
  ["--beta-penalty <x>", "(default: by forecasts)", toNumber],
  ["--gamma-penalty <x>", "(default: by forecasts)", toNumber],
  ["--precision-penalty <x>", "(default: by BIC)", toNumber],
  ["--tolerance <x>", "(default: 0.001)", toNumber],
  ["--max-iterations <n>", "(default: 500)", toNumber],
];

const RELATION: Flag[] = [
  ["--outcome <name>", "(default: the first series)"],
  ["--regressors <A,B>", "(default: all other series)", toList],
  DETRENDING,
];

const LONG_RUN: Flag[] = [
  ...RELATION,
  ["--trend-degree <n>", "of a polynomial trend, up to 3", toNumber],
  ["--kernel <name>", "(default: bartlett)", longRunRules.kernel],
  ["--bandwidth <rule>", "a number, or andrews (default)", toNumberOrWord],
  LEVEL,
];

const COMMANDS: readonly Omit<MethodCommand, "input">[] = [
  {
    name: "rank",
    description: "the cointegration rank by every rule, with a plain reading",
    flags: [...rankModel(), ...drawFlags()],
    run: pooled("compareRanks"),
  },
  {
    name: "johansen",
    description: "Johansen's rank tests",
    flags: [
      ...rankModel(),
      ["--statistic <name>", "the one that chooses (default: trace)", johansenRules.statistic],
      ["--correction <name>", "for small samples (default: none)", johansenRules.correction],
      ...drawFlags(),
    ],
    run: pooled("johansen"),
  },
  {
    name: "bootstrap-rank",
    description: "rank tests that allow for small samples and changing volatility",
    flags: [
      ...rankModel(),
      ["--statistic <name>", "the one that chooses (default: trace)", bootstrapRankRules.statistic],
      ["--scheme <name>", "(default: wild)", bootstrapRankRules.scheme],
      WEIGHTS,
      ["--all-ranks", "go on past the first rank that is accepted"],
      ...drawFlags(),
    ],
    run: pooled("bootstrapRank"),
  },
  {
    name: "jackknife-rank",
    description: "the trace test, corrected by blocks of the sample",
    flags: [
      ...rankModel(jackknifeRankRules.deterministic),
      ["--blocks <n>", "(default: 2)", toNumber],
      ["--statistic <name>", "(default: j)", jackknifeRankRules.statistic],
    ],
    run: pooled("jackknifeRank"),
  },
  {
    name: "reversed-rank",
    description: "rank tests whose null is cointegration, and a set of ranks",
    flags: [
      ...LAG_ORDER,
      DETRENDING,
      ["--statistic <name>", "(default: plain)", reversedRankRules.statistic],
      HAC_LAGS,
      SIGNIFICANCE,
    ],
    run: pooled("reversedRank"),
  },
  {
    name: "penalized-rank",
    description: "the rank and the lags by an information criterion",
    flags: [
      ["--lags <n>", "the order in levels (default: chosen)", toNumber],
      LAG_ORDER[1],
      ["--penalty <rule>", "bic (default), hq, m3, lcic or a number", toNumberOrWord],
      ["--criterion <name>", "(default: least-squares)", penalizedRankRules.criterion],
      ["--no-whiten", "measure errors in the data's own units"],
    ],
    run: plain(penalizedRank),
  },
  {
    name: "vecm",
    description: "a vector error-correction model",
    flags: [
      ...rankModel(),
      RANK,
      ["--beta <equation>", 'on every vector, such as "a + b = 0"; may be repeated', repeated],
      ["--alpha <equation>", "on the loadings; a name alone is weak exogeneity", repeated],
      ["--scheme <name>", "(default: iid)", vecmRules.scheme],
      LEVEL,
      FORECAST,
      ...SYSTEM_RESPONSES,
    ],
    run: (pool, data, flags: Library.VecmOptions & FollowUpFlags, control) =>
      followUp(
        pool,
        flags,
        control,
        { responses: ["identification", "cumulative"], shared: ["scheme", "draws", "seed"] },
        (options) => pool.vecm(data, { ...options, ...control }),
      ),
  },
  {
    name: "sparse-vecm",
    description: "an error-correction model for many series, with exact zeros",
    flags: [...SPARSE_MODEL, RANK, FORECAST],
    run: (pool, data, flags: Library.SparseVecmOptions & FollowUpFlags, control) =>
      followUp(pool, flags, control, { responses: [] }, (options) => pool.sparseVecm(data, { ...options, ...control })),
  },
  {
    name: "zero-sum-test",
    description: "a bootstrap test that the series' spreads are stationary",
    flags: [
      ...SPARSE_MODEL,
      ["--estimator <name>", "(default: sparse)", zeroSumRules.estimator],
      ["--scheme <name>", "(default: iid)", zeroSumRules.scheme],
      ...drawFlags(),
    ],
    run: pooled("zeroSumTest"),
  },
  {
    name: "engle-granger",
    description: "a test of no cointegration",
    flags: [...RELATION, ...DICKEY_FULLER],
    run: plain(engleGranger),
  },
  {
    name: "shin-test",
    description: "a test of cointegration",
    flags: [
      ...RELATION,
      ["--method <name>", "(default: d-ols)", shinRules.method],
      ["--leads <n>", "and as many lags (default: 2)", toNumber],
      HAC_LAGS,
    ],
    run: plain(shinTest),
  },
  {
    name: "cointegrating-regression",
    description: "one long-run relation, by IM-OLS, FM-OLS or D-OLS",
    flags: [
      ...LONG_RUN,
      ["--method <name>", "(default: im-ols)", cointegratingRegressionRules.method],
      ["--leads <n>", "for d-ols (default: by BIC)", toNumber],
      ["--difference-lags <n>", "for d-ols (default: by BIC)", toNumber],
    ],
    run: plain(cointegratingRegression),
  },
  {
    name: "self-normalized-test",
    description: "bootstrap tests and intervals for one long-run relation",
    flags: [
      ...LONG_RUN,
      ["--restrictions <equation>", 'such as "a = 1"; may be repeated (default: all slopes zero)', repeated],
      ["--normalizer <name>", "(default: self)", selfNormalizedRules.normalizer],
      ["--lags <n>", "of the sieve, or aic (default), bic or hq", toNumberOrWord],
      ...drawFlags(1499),
    ],
    run: pooled("selfNormalizedTest"),
  },
];

export const COINTEGRATION_COMMANDS = COMMANDS.map((command): MethodCommand => ({ ...command, input: "series" }));
