import { identifiedFactorRules } from "../factor/bayesian/identified-factor-model.ts";
import { echelonFactorRules } from "../factor/echelon/echelon-factor-model.ts";
import { staticFactorModel } from "../factor/echelon/static-factor-model.ts";
import { panelIndexRules } from "../factor/panel-index/panel-factor-index.ts";
import type * as Library from "../index.ts";
import { toJson, toList, toNumber, toNumbers } from "./flags.ts";
import { drawFlags, type Flag, LEVEL, type MethodCommand, pooled, SAMPLER } from "./method.ts";
import { type FollowUpFlags, followUp, RESPONSES } from "./timeseries.ts";

const ANCHORS: Flag = ["--anchors <A,B>", "a series for each factor, in order (default: the first)", toList];
const LAGS: Flag = ["--lags <n>", "of the factors' VAR", toNumber];
const LOADING_LAGS: Flag = ["--loading-lags <n>", "the past factors that series load on", toNumber];
const ERROR_LAGS: Flag = ["--error-lags <n>", "of each series' errors", toNumber];
const RESPONDING: Flag[] = [
  RESPONSES,
  ["--responding <A,B>", "the series whose responses are given", toList],
  ["--shocks <A,B>", "(default: all)", toList],
  ["--levels", "undo each series' differences"],
];
const STRUCTURAL: Flag[] = [
  ...RESPONDING,
  ["--size <x>", "of each shock, on its anchor", toNumber],
  ["--percent", "times 100 for logged series"],
  ["--block-length <n>", "(default: an eighth of the periods)", toNumber],
  LEVEL,
  ...drawFlags(199),
];
const STRUCTURAL_ROLES = {
  responses: ["responding", "shocks", "levels", "size", "percent", "blockLength", "level", "draws", "seed"],
};

export const STRUCTURAL_COMMANDS: readonly MethodCommand[] = [
  {
    name: "sparse-bayesian-factors",
    description: "dynamic factors with exact zeros in their loadings, by Gibbs sampling",
    input: "series",
    flags: [
      ["--factors <n>", "(default: by Bai and Ng's IC2)", toNumber],
      LAGS,
      ERROR_LAGS,
      ["--prior <json>", 'such as {"loadings":"one-layer"}', toJson],
      ["--compare <n,m>", "other numbers of factors", toNumbers],
      ...SAMPLER,
    ],
    run: pooled("sparseBayesianFactors"),
  },
  {
    name: "identified-factor-model",
    description: "a Bayesian factor model under identifying restrictions, or its impulse responses",
    input: "series",
    flags: [
      ["--factors <n>", "on which all series load (default: 1)", toNumber],
      ANCHORS,
      LAGS,
      LOADING_LAGS,
      ERROR_LAGS,
      ["--identification <name>", "(default: triangular)", identifiedFactorRules.identification],
      ["--dynamics <name>", "(default: full)", identifiedFactorRules.dynamics],
      ["--blocks <json>", 'such as [{"name":"prices","series":["A","B","C"]}]', toJson],
      ["--restrictions <json>", 'such as [{"series":"A","factor":"factor1","sign":-1}]', toJson],
      ["--marginal-likelihood", "add it"],
      ["--compare <json>", 'rival models, such as [{"factors":3}]', toJson],
      ...RESPONDING,
      ...SAMPLER,
    ],
    run: (pool, data, flags: Library.IdentifiedFactorOptions & FollowUpFlags, control) =>
      followUp(pool, flags, control, { responses: ["responding", "shocks", "levels"] }, (options) =>
        pool.identifiedFactorModel(data, { ...options, ...control }),
      ),
  },
  {
    name: "echelon-factor-model",
    description: "a structural factor model by maximum likelihood, or its impulse responses",
    input: "series",
    flags: [
      ANCHORS,
      ["--kronecker-indices <n,m>", "(default: a search)", toNumbers],
      LAGS,
      LOADING_LAGS,
      ["--factors <n>", "the shocks, for the search", toNumber],
      ["--static-factors <n>", "for the search", toNumber],
      ["--criterion <name>", "(default: bic)", echelonFactorRules.criterion],
      ["--noise <name>", "(default: common)", echelonFactorRules.noise],
      ["--max-iterations <n>", "(default: 1000)", toNumber],
      ...STRUCTURAL,
    ],
    run: (pool, data, flags: Library.EchelonFactorOptions & FollowUpFlags, control) =>
      followUp(pool, flags, control, STRUCTURAL_ROLES, (options) =>
        pool.echelonFactorModel(data, { ...options, ...control }),
      ),
  },
  {
    name: "static-factor-model",
    description: "a VAR in principal components with fewer shocks, or its impulse responses",
    input: "series",
    flags: [
      ["--anchors <A,B>!", "a series for each shock, in order", toList],
      ["--factors <n>", "(default: by Bai and Ng's IC2)", toNumber],
      LAGS,
      ...STRUCTURAL,
    ],
    run: (pool, data, flags: Library.StaticFactorOptions & FollowUpFlags, control) =>
      followUp(pool, flags, control, STRUCTURAL_ROLES, (options) => staticFactorModel(data, options)),
  },
  {
    name: "panel-factor-index",
    description: "an index for each unit of a panel, from a few indicators",
    input: "panel",
    flags: [
      ["--unit <name>!", "the column that tells units apart"],
      ["--period <name>!", "the column of periods"],
      ["--indicators <A,B>!", "at least three", toList],
      ["--reversed <A,B>", "those that fall as the index rises", toList],
      ["--estimator <name>", "(default: maximum-likelihood)", panelIndexRules.estimator],
      ["--loadings <name>", "(default: common)", panelIndexRules.loadings],
      ["--noise <name>", "(default: common)", panelIndexRules.noise],
      ["--persistence <name>", "(default: common)", panelIndexRules.persistence],
      LEVEL,
      ...drawFlags(0),
    ],
    run: pooled("panelFactorIndex"),
  },
];
