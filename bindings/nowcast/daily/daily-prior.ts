// The prior that the daily model's sampler is given, whose defaults depend on the data.
import type { DailyModel } from "./daily-grid.ts";
import type { SettledPrior } from "./daily-options.ts";

/** The shape and the scale of the inverse gamma variance that the loadings share. They give each loading a Cauchy prior. */
const POOLING_SHAPE = 0.5;
const SPARE_DEGREES = 2;

/** What the default prior depends on. The standard deviations are those of the series as the sampler sees them. */
interface Design {
  readonly targetDeviation: number;
  /** For each series that has an error, the indicators last. */
  readonly deviations: readonly number[];
  readonly groups: Int32Array[];
  /** Each indicator's correlation with the target. */
  readonly correlations: readonly number[];
}

/**
 * The prior without stochastic search: each loading's spike equals its slab, and a `linkSlab` of zero asks for the Wishart.
 *
 * Only the estimates of GDP fix the scale c of growth, and the loadings go as 1 / c. A fixed, vague prior on n loadings
 * therefore weighs c by c^-n, which overwhelms a few dozen quarters and shrinks growth to nothing. A variance that the
 * loadings share, and that is itself unknown, has no such pull.
 */
export function toWishartPrior(
  prior: SettledPrior,
  { targetDeviation, deviations, groups, correlations }: Design,
): DailyModel["prior"] {
  const { slopeVariance, slopeLimit, linkSpike, linkShape, linkRate, loadingVariance } = prior;
  // Each indicator's loading has its own unit, unless the series are standardized.
  const units = deviations
    .slice(deviations.length - correlations.length)
    .map((deviation) => deviation / targetDeviation);
  const loadingVariances = Float64Array.from(units, (unit) => loadingVariance ?? unit * unit);
  const isPooled = loadingVariance === undefined;
  return {
    shape: prior.precisionShape,
    rate: prior.precisionRate,
    slopeVariance,
    slopeLimit,
    initialVariance: prior.initialVariance ?? targetDeviation * targetDeviation,
    slabs: loadingVariances,
    spikes: loadingVariances,
    poolingShape: isPooled ? POOLING_SHAPE : 0,
    orientation: Float64Array.from(isPooled ? correlations : [], (correlation, i) => correlation / units[i]),
    firstLoadings: Float64Array.from(correlations, (correlation, i) => correlation * units[i]),
    groups,
    spareDegrees: prior.errorDegrees ?? SPARE_DEGREES,
    scales: Float64Array.from(deviations, (deviation) => prior.errorScale ?? deviation * deviation),
    linkSlab: 0,
    linkSpike,
    linkShape,
    linkRate,
  };
}
