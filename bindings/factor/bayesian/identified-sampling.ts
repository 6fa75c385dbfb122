// Finds where the chains of an identified model start, and which series anchor its factors, and runs the chains.
import { withDefaults } from "../../core/options.ts";
import { quoteList } from "../../core/wording.ts";
import type { Job } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { type Plan, planChains, runChains, type SamplerOptions } from "../../mcmc/sampling.ts";
import type { ScaledPanel } from "../components/scaled-panel.ts";
import type { EstimationPanel } from "./estimation-panel.ts";
import type { GibbsOptions } from "./gibbs-options.ts";
import { narrowPeakWarnings, type Run, runUntilMixed, searchLimits } from "./gibbs-runs.ts";
import {
  type Identified,
  type IdentifiedModelOptions,
  identifiedGroups,
  identifiedModelDefaults,
  METHOD,
} from "./identified-model.ts";

/** A model, and the draws from its posterior. */
export interface Sampled extends Run {
  readonly identified: Identified;
  /** What puts the draws in doubt, the most serious first. */
  readonly warnings: readonly string[];
}

/** An anchor whose t-ratio is under this fixes the direction of its factor only to within about ten degrees, or worse. */
const WEAK_ANCHOR = 6;
/** Other anchors are preferred only if their least t-ratio is above this. */
const STRONG_ANCHOR = 12;

export function planOf(scaled: ScaledPanel, identified: Identified, options: SamplerOptions): Plan {
  return planChains(METHOD, identifiedGroups(scaled, identified), options);
}

/** Returns the model with the peaks around which its chains start, and the search's report of a narrow peak. */
export function searchPeaks(
  identified: Identified,
  plan: Plan,
  options: GibbsOptions,
): { identified: Identified; narrowGains: Float64Array } {
  const { model } = identified;
  const limits = searchLimits(model, plan, options);
  const { draws: peaks, narrowGains } = engine.run((kernels) => kernels.identifiedPeaks(model, limits));
  return { identified: { ...identified, model: { ...model, peaks } }, narrowGains };
}

/** For each block, the series that would identify its factors well, if its own anchors do not. */
function betterAnchors(
  { model }: Identified,
  options: IdentifiedModelOptions,
  names: readonly string[],
): (string[] | undefined)[] {
  const { identification, anchorLag } = withDefaults(options, identifiedModelDefaults);
  if (model.peaks.rows === 0 || identification === "none") return [];
  return engine
    .run((kernels) => kernels.judgeAnchors(model, model.peaks, anchorLag))
    .map(({ strength, best, bestStrength }) =>
      strength < WEAK_ANCHOR && bestStrength > STRONG_ANCHOR ? Array.from(best, (i) => names[i]) : undefined,
    );
}

/**
 * Returns the options with better anchors for the blocks that were given none, or nothing if none change. Restrictions
 * and a structural model give the factors a meaning by their anchors, so those always stay.
 */
function withAnchors(
  options: IdentifiedModelOptions,
  better: readonly (string[] | undefined)[],
): IdentifiedModelOptions | undefined {
  const { blocks = [], anchors, restrictions = [], identification } = options;
  if (restrictions.length > 0 || identification === "structural" || better.length === 0) return undefined;
  // Any common factors come before the given blocks.
  const common = better.length - blocks.length;
  const given = [...(common > 0 ? [anchors] : []), ...blocks.map((block) => block.anchors)];
  if (given.every((own, b) => own !== undefined || !better[b])) return undefined;
  const chosen = given.map((own, b) => own ?? better[b]);
  return {
    ...options,
    ...(common > 0 && { anchors: chosen[0] }),
    blocks: blocks.map((block, b) => ({ ...block, anchors: chosen[common + b] })),
  };
}

/** A model as the user gave it, with the means to build it again under other options. */
export interface Specified {
  readonly identified: Identified;
  readonly options: IdentifiedModelOptions;
  readonly build: (options: IdentifiedModelOptions) => Identified;
}

function weakAnchorWarnings(
  identified: Identified,
  options: IdentifiedModelOptions,
  names: readonly string[],
): string[] {
  return betterAnchors(identified, options, names).flatMap((better, b) => {
    if (!better) return [];
    const { anchors, labels } = identified.blocks[b];
    return `Weak anchors: ${quoteList(anchors.map((i) => names[i]))} can hardly identify ${quoteList(labels)}, so the means blur different factors or signs. Anchor on ${quoteList(better)}.`;
  });
}

/** `more` tells the report of progress that further chains will follow. */
export function* sampleIdentified(
  scaled: EstimationPanel,
  { identified: given, options, build }: Specified,
  sampling: SamplerOptions & GibbsOptions,
  { more }: { readonly more: boolean },
): Job<Sampled> {
  const { described, disruption } = scaled;
  const plan = planOf(scaled, given, sampling);
  let found = searchPeaks(given, plan, sampling);
  const reanchored = withAnchors(options, betterAnchors(found.identified, options, described.names));
  if (reanchored) {
    // The second search starts from the factors that the first one found.
    const rebuilt = build(reanchored);
    const { peaks } = found.identified.model;
    found = searchPeaks({ ...rebuilt, model: { ...rebuilt.model, peaks } }, plan, sampling);
  }
  const { identified, narrowGains } = found;
  const { model } = identified;
  const run = yield* runUntilMixed(
    plan,
    sampling,
    (planned) => runChains("identifiedFactorChains", model, planned, { more }),
    (draws) => (disruption ? engine.run((kernels) => kernels.shiftIdentifiedFactors(model, draws, disruption)) : draws),
  );
  const warnings = [
    ...run.posterior.sampling().warnings,
    ...weakAnchorWarnings(identified, options, described.names),
    ...narrowPeakWarnings(narrowGains, described.names),
  ];
  return { ...run, identified, warnings };
}
