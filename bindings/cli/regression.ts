import { robustRules } from "../regression/covariance.ts";
import { iv, ivRules } from "../regression/iv/iv.ts";
import { ivInferenceRules } from "../regression/iv/iv-inference.ts";
import { olsRules } from "../regression/linear/ols.ts";
import { dynamicPanelRules } from "../regression/panel/dynamic-panel.ts";
import { nonlinearPanelRules } from "../regression/panel/nonlinear-panel.ts";
import { elasticNetRules } from "../regression/penalized/elastic-net.ts";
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
  repeated,
  toNumberOrWord,
  WEIGHTS,
} from "./method.ts";

const OUTCOME: Flag = ["--outcome <name>!", "the column to explain"];

const ROBUST: Flag[] = [
  ["--cluster <name>", "the column of clusters"],
  ["--kernel <name>", "of HAC errors (default: bartlett)", robustRules.kernel],
  ["--bandwidth <rule>", "a number, andrews (default) or newey-west", toNumberOrWord],
  ["--hac-lags <n>", "Newey-West lags", toNumber],
  ["--prewhiten", "filter the scores by a VAR(1)"],
];

const IV_MODEL: Flag[] = [
  OUTCOME,
  ["--endogenous <A,B>!", "the endogenous regressors", toList],
  ["--exogenous <A,B>", "the other regressors", toList],
  ["--instruments <A,B>!", "the excluded instruments", toList],
  NO_CONSTANT,
  ["--estimator <name>", "(default: 2sls)", ivRules.estimator],
  ["--fuller <constant>", "(default: 1)", toNumber],
];

function toNumbers(text: string): number | number[] {
  return text.includes(",") ? text.split(",").map(toNumber) : toNumber(text);
}

const IV_INFERENCE: Flag[] = [
  ...IV_MODEL,
  ["--statistic <name>", "(default: anderson-rubin)", ivInferenceRules.statistic],
  ["--scheme <name>", "(default: wre)", ivInferenceRules.scheme],
  WEIGHTS,
  ["--tails <form>", "of a t test", ivInferenceRules.tails],
  [
    "--contrast <name>",
    "the regressor in question, or weights such as 1,-1",
    (text) => (/^[-\d.]+(,[-\d.]+)+$/.test(text) ? toNumbers(text) : text),
  ],
  ...drawFlags(),
];

const LONG_FORM: Flag[] = [
  OUTCOME,
  ["--unit <name>!", "the column of units"],
  ["--period <name>!", "the column of periods"],
];

export const REGRESSION_COMMANDS: readonly MethodCommand[] = [
  {
    name: "ols",
    description: "least squares, with robust errors and the wild cluster bootstrap",
    input: "columns",
    flags: [
      OUTCOME,
      ["--regressors <A,B>", "(default: all other columns)", toList],
      NO_CONSTANT,
      ["--covariance <kind>", "the standard errors (default: classical)", olsRules.covariance],
      ...ROBUST,
      ["--restrictions <equation>", 'to test, such as "a + b = 1"; may be repeated', repeated],
      ["--test-lags <n>", "of the autocorrelation test (default: 4)", toNumber],
      LEVEL,
      ...drawFlags(0),
      WEIGHTS,
    ],
    run: pooled("ols"),
  },
  {
    name: "elastic-net",
    description: "the lasso, ridge regression or their mixture, cross-validated",
    input: "columns",
    flags: [
      OUTCOME,
      ["--regressors <A,B>", "(default: all other columns)", toList],
      NO_CONSTANT,
      ["--mixing <share>", "1 for the lasso (default), 0 for ridge regression", toNumber],
      ["--penalty <x>", "one, or several such as 1,0.1 (default: a path of 100)", toNumbers],
      ["--no-standardize", "penalize in the data's own units"],
      ["--folds <n>", "(default: 10)", toNumber],
      ["--choice <rule>", "(default: least-error)", elasticNetRules.choice],
    ],
    run: pooled("elasticNet"),
  },
  {
    name: "graphical-lasso",
    description: "a sparse inverse covariance matrix",
    input: "series",
    flags: [
      ["--penalty <x>", "(default: by BIC)", toNumber],
      ["--no-standardize", "penalize in the data's own units"],
    ],
    run: pooled("graphicalLasso"),
  },
  {
    name: "iv",
    description: "2SLS, LIML or Fuller's estimator, with diagnostics",
    input: "columns",
    flags: [
      ...IV_MODEL,
      ["--covariance <kind>", "the standard errors (default: classical)", ivRules.covariance],
      ...ROBUST,
      LEVEL,
    ],
    run: plain(iv),
  },
  {
    name: "iv-test",
    description: "a bootstrap test that allows for weak or many instruments",
    input: "columns",
    flags: [
      ...IV_INFERENCE,
      ["--value <x>", "the null value, or one for each endogenous regressor (default: 0)", toNumbers],
    ],
    run: pooled("ivTest"),
  },
  {
    name: "iv-confidence-set",
    description: "the values that iv-test does not reject",
    input: "columns",
    flags: [...IV_INFERENCE, LEVEL],
    run: pooled("ivConfidenceSet"),
  },
  {
    name: "dynamic-panel",
    description: "a panel AR(1) with fixed effects, corrected for its bias",
    input: "panel",
    flags: [
      ...LONG_FORM,
      ["--estimator <name>", "(default: corrected)", dynamicPanelRules.estimator],
      ["--scheme <name>", "(default: recursive-wild)", dynamicPanelRules.scheme],
      WEIGHTS,
      INTERVAL,
      LEVEL,
      ...drawFlags(),
    ],
    run: pooled("dynamicPanel"),
  },
  {
    name: "nonlinear-panel",
    description: "panel probit, logit or regression with the half-panel jackknife",
    input: "panel",
    flags: [
      ...LONG_FORM,
      ["--regressors <A,B>", "(default: none)", toList],
      ["--family <name>", "(default: probit)", nonlinearPanelRules.family],
      ["--lags <n>", "of the outcome (default: 0)", toNumber],
      ["--period-effects", "add a dummy for each period"],
      ["--estimator <name>", "(default: jackknife)", nonlinearPanelRules.estimator],
      INTERVAL,
      LEVEL,
      ...drawFlags(),
    ],
    run: pooled("nonlinearPanel"),
  },
];
