import type { Descriptor } from "../../descriptor/descriptor.ts";
import { FEW_DRAWS } from "../../descriptor/example.ts";
import type { Help } from "../../descriptor/help.ts";
import { LAG_ORDER_HELP } from "../../timeseries/system-help.ts";
import {
  type SparseModelOptions,
  type SparseVecmOptions,
  sparseVecm,
  sparseVecmDefaults,
  sparseVecmRules,
} from "./sparse-vecm.ts";
import { sparseVecmView, zeroSumTestView } from "./views.ts";
import {
  type ZeroSumTestOptions,
  zeroSumDefaults,
  zeroSumRules,
  zeroSumTest,
  zeroSumTestJob,
} from "./zero-sum-test.ts";

const SPARSE_MODEL_HELP: Help<SparseModelOptions> = {
  ...LAG_ORDER_HELP,
  deterministic: "the deterministic term, which is not penalized",
  adaptive: "refit with the adaptive lasso, which leaves more zeros",
  standardize: "scale each series so that its changes have unit variance before it is penalized",
  tuning: "how the penalties that are not given are chosen; forecasts is the paper's way",
  betaPenalty: "the lasso penalty on all cointegrating vectors, or one for each (default: chosen from the data)",
  gammaPenalty: "the ridge penalty on the lagged changes (default: by forecasts)",
  precisionPenalty: "the lasso penalty on the errors' precision matrix (default: by BIC)",
};

export const sparseVecmDescriptor: Descriptor<typeof sparseVecm, SparseVecmOptions> = {
  name: "sparseVecm",
  family: "Cointegration",
  summary: "an error-correction model for many series, with exact zeros",
  input: "series",
  run: sparseVecm,
  job: "whole",
  options: {
    rules: sparseVecmRules,
    defaults: sparseVecmDefaults,
    help: {
      ...SPARSE_MODEL_HELP,
      rank: "the number of cointegrating relations (default: chosen from the data)",
      rankRule: "how the rank is chosen: by bootstrap tests, or by the paper's rank selection criterion",
    },
  },
  views: { "sparse-vecm": sparseVecmView },
  subcommand: { forecasts: true },
  example: ({ walks }) => [walks, { lags: 1, rank: 1 }],
};

export const zeroSumTestDescriptor: Descriptor<typeof zeroSumTest, ZeroSumTestOptions> = {
  name: "zeroSumTest",
  family: "Cointegration",
  summary: "a bootstrap test that the series' spreads are stationary",
  input: "series",
  run: zeroSumTest,
  job: zeroSumTestJob,
  options: {
    rules: zeroSumRules,
    defaults: zeroSumDefaults,
    help: {
      ...SPARSE_MODEL_HELP,
      estimator: "the estimator of the cointegrating vectors",
      imposeNull: "draw from the model in which the spreads are the relations, as the paper does",
      scheme: "how the residuals are resampled",
    },
  },
  views: { "zero-sum-test": zeroSumTestView },
  subcommand: {},
  example: ({ walks }) => [walks, { lags: 1, estimator: "johansen", ...FEW_DRAWS }],
};
