import type { Descriptor, OptionTable } from "../../descriptor/descriptor.ts";
import { likelihoodFigure } from "../../descriptor/example.ts";
import { PANEL_RESPONSE_HELP } from "../factor-help.ts";
import {
  type EchelonFactorOptions,
  echelonFactorDefaults,
  echelonFactorModel,
  echelonFactorRules,
} from "./echelon-factor-model.ts";
import { type EchelonStructure, echelonForm, echelonFormRules } from "./echelon-form.ts";
import {
  type StaticFactorOptions,
  staticFactorDefaults,
  staticFactorModel,
  staticFactorRules,
} from "./static-factor-model.ts";
import {
  type StructuralResponseOptions,
  structuralResponseDefaults,
  structuralResponseRules,
} from "./structural-responses.ts";
import { echelonFactorModelView, staticFactorModelView } from "./views.ts";

const STRUCTURE_HELP = {
  kroneckerIndices: "the degree of each factor's lag polynomials",
  lags: "a cap on the order of the factors' VAR (default: the largest index)",
  loadingLags: "a cap on the lags of the factors on which the series load (default: the largest index)",
};

const STRUCTURAL_RESPONSES: OptionTable<StructuralResponseOptions> = {
  rules: structuralResponseRules,
  defaults: structuralResponseDefaults,
  help: {
    ...PANEL_RESPONSE_HELP,
    series: "the series whose responses are given (default: the anchors)",
    draws: "the number of bootstrap draws, or 0 for no bands",
    size: "each shock's impact on its anchor, in that series' units (default: shocks of one standard deviation)",
    percent: "multiply the responses of logged series by 100",
    scheme:
      "whether the bootstrap draws blocks of residuals or of the series (default: residuals, unless the length of the blocks is given)",
    blockLength:
      "the periods in each block (default: 5.03 times the fourth root of the periods, or an eighth of them for separate blocks)",
  },
};

export const echelonFactorModelDescriptor: Descriptor<typeof echelonFactorModel, EchelonFactorOptions> = {
  name: "echelonFactorModel",
  family: "Factor models",
  summary: "a structural factor model by maximum likelihood, or its impulse responses",
  input: "series",
  run: echelonFactorModel,
  job: "whole",
  options: {
    rules: echelonFactorRules,
    defaults: echelonFactorDefaults,
    help: {
      ...STRUCTURE_HELP,
      kroneckerIndices: `${STRUCTURE_HELP.kroneckerIndices}, in rising order (default: a search)`,
      noise: "whether all series have one noise variance, or each its own",
      tolerance: "the relative gain in log-likelihood below which EM stops",
      maxIterations: "the most iterations that EM may take",
      accelerate: "extrapolate the EM steps",
      anchors: "a series for each shock, in their recursive order (default: the first series)",
      factors: "the number of shocks in a search (default: as many as the anchors, or by Hallin and Liska)",
      staticFactors: "the number of static factors in a search (default: by Bai and Ng's IC1)",
      criterion: "the criterion by which a search chooses a structure",
      start:
        "where EM starts: from principal components, a subspace estimate, both, or those and random points (default: search, or both without acceleration)",
      starts: "the number of subspace estimates, of which the best is the start",
      seed: "the seed of the starts and of the search; with --responses, that of the bootstrap, which is otherwise random",
    },
  },
  views: { "echelon-factor-model": echelonFactorModelView },
  subcommand: { responses: STRUCTURAL_RESPONSES },
  example: ({ wide }) => [wide, { kroneckerIndices: [1], starts: 1, seed: 1 }],
  invariance: { level: true, figures: likelihoodFigure },
};

export const staticFactorModelDescriptor: Descriptor<typeof staticFactorModel, StaticFactorOptions> = {
  name: "staticFactorModel",
  family: "Factor models",
  summary: "a VAR in principal components with fewer shocks, or its impulse responses",
  input: "series",
  run: staticFactorModel,
  options: {
    rules: staticFactorRules,
    defaults: staticFactorDefaults,
    help: {
      anchors: "a series for each shock, in their recursive order",
      factors: "the number of principal components (default: by Bai and Ng's IC2, and at least the anchors)",
      lags: "the order of the factors' VAR",
    },
  },
  views: { "static-factor-model": staticFactorModelView },
  subcommand: { responses: STRUCTURAL_RESPONSES },
  example: ({ wide }) => [wide, { anchors: "a", factors: 2 }],
};

export const echelonFormDescriptor: Descriptor<typeof echelonForm, EchelonStructure> = {
  name: "echelonForm",
  family: "Factor models",
  summary: "the lag polynomials in echelon form that give some impulse responses",
  input: "other",
  run: echelonForm,
  options: { rules: echelonFormRules, help: STRUCTURE_HELP },
  // Each period of the sample stands for a horizon of the responses to one shock.
  example: ({ pair }) => [
    (pair.a ?? []).map((_, h) => Object.values(pair).map((values) => [values[h]])),
    { kroneckerIndices: [1] },
  ],
  invariance: { fixedUnits: "responses are normalized" },
};
