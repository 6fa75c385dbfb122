import type { Descriptor } from "../../descriptor/descriptor.ts";
import { OPTIONS_HAVE_UNITS } from "../../descriptor/example.ts";
import { CLIPPING_HELP, FACTOR_SELECTION_HELP, PCA_HELP } from "../factor-help.ts";
import { rotatedFactorsView, sparsePcaView } from "./interpretable-view.ts";
import { matchFactors } from "./match-factors.ts";
import type { InterpretableFactors } from "./named-factors.ts";
import { type PcaOptions, pca, pcaDefaults, pcaRules } from "./pca.ts";
import {
  type RotateFactorsOptions,
  rotateFactors,
  rotateFactorsDefaults,
  rotateFactorsRules,
} from "./rotate-factors.ts";
import {
  selectFactors,
  type TunedSelectionOptions,
  tunedSelectionDefaults,
  tunedSelectionRules,
} from "./select-factors.ts";
import { type SparsePcaOptions, sparsePca, sparsePcaDefaults, sparsePcaJob, sparsePcaRules } from "./sparse-pca.ts";
import { factorSelectionView, pcaView } from "./views.ts";

function sortedCommonalities({ varianceDecomposition }: InterpretableFactors): number[] {
  return varianceDecomposition.map(({ commonality }) => commonality).sort((a, b) => a - b);
}

export const pcaDescriptor: Descriptor<typeof pca, PcaOptions> = {
  name: "pca",
  family: "Factor models",
  summary: "principal components, with gaps filled",
  input: "series",
  run: pca,
  job: "whole",
  options: { rules: pcaRules, defaults: pcaDefaults, help: PCA_HELP },
  views: { pca: pcaView },
  subcommand: {},
  example: ({ wide }) => [wide, { factors: 2 }],
  invariance: { level: true, figures: ({ loadings }) => loadings },
};

export const selectFactorsDescriptor: Descriptor<typeof selectFactors, TunedSelectionOptions> = {
  name: "selectFactors",
  family: "Factor models",
  summary: "the number of factors, by Bai and Ng's criteria",
  input: "series",
  run: selectFactors,
  job: "whole",
  options: {
    rules: tunedSelectionRules,
    defaults: tunedSelectionDefaults,
    help: {
      ...FACTOR_SELECTION_HELP,
      ...CLIPPING_HELP,
      tune: "scale the penalty to where random subpanels agree",
      orderings: "the sets of subpanels that vote where the tuned choice is not clear; with 1, the seed's decide",
    },
  },
  views: { "factor-selection": factorSelectionView },
  subcommand: {},
  example: ({ wide }) => [wide, {}],
  invariance: { level: true, order: true, figures: ({ factors }) => factors },
};

export const rotateFactorsDescriptor: Descriptor<typeof rotateFactors, RotateFactorsOptions> = {
  name: "rotateFactors",
  family: "Factor models",
  summary: "principal components, rotated so that they can be named",
  input: "series",
  run: rotateFactors,
  job: "whole",
  options: {
    rules: rotateFactorsRules,
    defaults: rotateFactorsDefaults,
    help: {
      ...PCA_HELP,
      method: "the rotation: varimax keeps the factors uncorrelated, and quartimin lets them correlate",
      normalize: "give every series the same weight, by Kaiser's normalization",
      starts: "the random rotations to start from as well, against local optima",
      tolerance: "the length of the criterion's gradient below which the search stops",
    },
  },
  views: { "rotated-factors": rotatedFactorsView },
  subcommand: {},
  example: ({ wide }) => [wide, { factors: 2, seed: 1 }],
  invariance: { level: true, order: true, figures: sortedCommonalities },
};

export const sparsePcaDescriptor: Descriptor<typeof sparsePca, SparsePcaOptions> = {
  name: "sparsePca",
  family: "Factor models",
  summary: "principal components with exact zeros in their loadings",
  input: "series",
  run: sparsePca,
  job: sparsePcaJob,
  options: {
    rules: sparsePcaRules,
    defaults: sparsePcaDefaults,
    help: {
      ...PCA_HELP,
      lassoPenalty: "the penalty that sets loadings to zero, for all factors or for each (default: by BIC)",
      ridgePenalty: "the penalty on squared weights (default: by BIC)",
      grid: "the values that BIC tries for each penalty",
      tolerance: "the change in the weights below which the rounds stop",
      maxIterations: "the most rounds for each pair of penalties",
    },
  },
  views: { "sparse-pca": sparsePcaView },
  subcommand: {},
  example: ({ wide }) => [wide, { factors: 1, grid: [0.1, 0.5] }],
  invariance: { level: true, order: true, figures: sortedCommonalities },
};

export const matchFactorsDescriptor: Descriptor<typeof matchFactors> = {
  name: "matchFactors",
  family: "Factor models",
  summary: "pairs estimated factors with known ones, and measures their error",
  input: "other",
  run: matchFactors,
  example: ({ pair }, unchanged) => [
    { loadings: pair && Object.values(pair) },
    { loadings: Object.values(unchanged.pair) },
  ],
  invariance: { fixedUnits: OPTIONS_HAVE_UNITS },
};
