// The search for the highest peak of a factor model's likelihood. The first climb is from the two-step estimate. The
// kernels of further-starts.ts and twins.ts propose the starts of the others.
import { StopReason } from "../../../assembly/core/status.ts";
import { type ControlOptions, watchSearch } from "../../core/iteration.ts";
import { integer, type Rule } from "../../core/options.ts";
import type { Dense } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import type { KernelModel, KernelParameters } from "./fitted-model.ts";

export interface SearchSettings extends ControlOptions {
  readonly method: "maximum-likelihood" | "two-step";
  readonly starts: number;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly standardErrors: boolean;
}

export interface Climb extends ReturnType<Kernels["estimateFactorModel"]> {
  /** Null stands for the two-step estimate. */
  readonly start: KernelParameters | null;
  /** The log-likelihood after each iteration. */
  readonly path: number[];
}

/** A climb that started, and so has parameters. */
export type Ascent = Climb & { readonly parameters: KernelParameters };

export interface Search {
  readonly best: Climb;
  /** Every climb that was not chosen. It is absent if there was no search beyond one climb. */
  readonly others?: readonly Ascent[];
}

export const startsRule: Rule = integer(1, 1000);

/** A climb must pass the best so far by this much log-likelihood, or it has only reached the same peak again. */
const LEAST_RISE = 0.01;
/** The exact likelihood ranks the approximation's highest peaks, one for this many starts, and climbs from the better half. */
const STARTS_PER_CANDIDATE = 4;

export const hasStarted = (climb: Climb): climb is Ascent => climb.parameters !== null;

/** Climbs one likelihood, and counts the progress over all its climbs. */
class Climber {
  private completed = 0;
  private highest = Number.NEGATIVE_INFINITY;
  private readonly watch: ReturnType<typeof watchSearch>;

  constructor(
    private readonly structure: KernelModel["structure"],
    private readonly y: Dense,
    private readonly settings: SearchSettings,
  ) {
    this.watch = watchSearch(settings);
  }

  climb(start: KernelParameters | null, { toBeat = Number.NEGATIVE_INFINITY, standardErrors = false } = {}): Climb {
    const { method, tolerance, maxIterations } = this.settings;
    const path: number[] = [];
    const progress = (_: number, logLikelihood: number): void => {
      path.push(logLikelihood);
      this.highest = Math.max(this.highest, logLikelihood);
      this.report();
    };
    const options = { maximize: method !== "two-step", tolerance, maxIterations, standardErrors, start, toBeat };
    const estimate = engine.run((kernels) => kernels.estimateFactorModel(this.structure, this.y, options), {
      progress,
    });
    return { ...estimate, start, path };
  }

  furtherStarts({ parameters }: Ascent): KernelParameters[] {
    const { starts } = this.settings;
    const candidates = Math.ceil(starts / STARTS_PER_CANDIDATE);
    return engine
      .run((kernels) => kernels.furtherFactorStarts(this.structure, this.y, parameters, starts - 1, candidates), {
        progress: () => this.report(),
      })
      .slice(0, Math.ceil(candidates / 2));
  }

  twins({ parameters, logLikelihood }: Ascent): number[] {
    return engine.run((kernels) => kernels.factorTwins(this.structure, this.y, parameters, logLikelihood));
  }

  private report(): void {
    this.watch(++this.completed, Number.isFinite(this.highest) ? this.highest : Number.NaN);
  }
}

/** Series i and j take each other's idiosyncratic parameters. */
function exchangeTerms(parameters: KernelParameters, i: number, j: number): KernelParameters {
  const exchange = (values: Float64Array): Float64Array => values.with(i, values[j]).with(j, values[i]);
  return { ...parameters, persistence: exchange(parameters.persistence), variances: exchange(parameters.variances) };
}

/** Goes on from the climbs that are made in any case. Of those that reach one peak, the earliest is chosen. */
function searchFurther(climber: Climber, firsts: readonly Ascent[]): Required<Search> {
  const climbs = [...firsts];
  // A likelihood that rises without limit has no maximum there, so the search itself does not lead to such a point.
  const allowsUnbounded = firsts.some(({ unbounded }) => unbounded);
  let [best] = firsts;
  const consider = (climb: Ascent): void => {
    if (climb.logLikelihood > best.logLikelihood + LEAST_RISE && (allowsUnbounded || !climb.unbounded)) best = climb;
  };
  const attempt = (start: KernelParameters): void => {
    const climb = climber.climb(start, { toBeat: best.logLikelihood + LEAST_RISE });
    if (!hasStarted(climb)) return;
    climbs.push(climb);
    consider(climb);
  };
  firsts.forEach(consider);
  climber.furtherStarts(firsts[firsts.length - 1]).forEach(attempt);
  const twins = climber.twins(best);
  for (let k = 0; k < twins.length; k += 2) attempt(exchangeTerms(best.parameters, twins[k], twins[k + 1]));
  return { best, others: climbs.filter((climb) => climb !== best) };
}

/** With one start, `earlier` parameters take the place of the two-step estimate. With more, they are tried as well. */
export function searchLikelihood(
  structure: KernelModel["structure"],
  y: Dense,
  settings: SearchSettings,
  earlier: KernelParameters | null,
): Search {
  const { method, starts, standardErrors } = settings;
  const climber = new Climber(structure, y, settings);
  if (starts === 1 || method === "two-step") return { best: climber.climb(earlier, { standardErrors }) };
  const first = climber.climb(earlier);
  // Heights cannot be compared if the limit on iterations stops a climb short of its peak.
  const search: Search =
    hasStarted(first) && first.stopReason !== StopReason.IterationLimit
      ? searchFurther(climber, earlier ? [first, climber.climb(null)].filter(hasStarted) : [first])
      : { best: first };
  return standardErrors ? { ...search, best: climber.climb(search.best.start, { standardErrors }) } : search;
}
