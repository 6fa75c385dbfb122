// Summaries of a sampler's draws, by group.
import { Summary } from "../../assembly/mcmc/kinds.ts";
import { quote } from "../core/wording.ts";
import { type Calendar, periodName } from "../data/calendar.ts";
import type { Panel } from "../data/panel.ts";
import { panelOfRows } from "../data/table.ts";
import type { Coefficient } from "../distributions/coefficient.ts";
import { type Interval, normalQuantile } from "../distributions/normal.ts";
import { columnRange, type Dense, toRows } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import type { Plan, SamplerSettings } from "./sampling.ts";

/** A parameter's posterior: its mean, standard deviation and highest-density interval. */
export interface PosteriorCoefficient extends Coefficient {
  readonly standardError: number;
  readonly interval: Interval;
  readonly median: number;
  /** The rank-normalized split R-hat, which is near 1 if the chains agree. Like the effective sizes, it is absent if all draws are equal. */
  readonly rHat?: number;
  /** The numbers of independent draws that would be as precise, for the center and for the 5% and 95% quantiles. */
  readonly effectiveSize?: number;
  readonly tailEffectiveSize?: number;
}

/** Posterior means over time, with pointwise highest-density intervals. */
export interface PosteriorPaths {
  readonly estimates: Panel;
  readonly standardErrors: Panel;
  readonly lower: Panel;
  readonly upper: Panel;
}

/** What every sampler's result has. */
export interface Sampling extends SamplerSettings {
  /** The largest R-hat and the smallest effective sample size among the parameters and states. */
  readonly rHat: number;
  readonly effectiveSize: number;
  /** By name, the draws of the groups in the option `keep`, chain after chain. */
  readonly samples: Readonly<Record<string, Float64Array>>;
}

/** Vehtari et al. (2021) ask for an R-hat under 1.01. The limit here is wider, as the largest of thousands exceeds that by chance. */
const LARGEST_SAFE_R_HAT = 1.05;
/** Below this effective size, the Monte Carlo error of a mean exceeds a tenth of the posterior standard deviation. */
const SMALLEST_SAFE_SIZE = 100;

let lastScores = new Float64Array(0);

/** Blom's normal scores, the quantiles at (r - 3/8) / (count + 1/4), for the ranks r = 1, 1.5, 2 and so on. Ties need the halves. */
function normalScores(count: number): Float64Array {
  if (lastScores.length !== 2 * count - 1)
    lastScores = Float64Array.from({ length: 2 * count - 1 }, (_, k) =>
      normalQuantile((k / 2 + 0.625) / (count + 0.25)),
    );
  return lastScores;
}

/** The names of a matrix's elements, row by row. */
export function cellNames(prefix: string, rows: readonly string[], columns: readonly string[]): string[] {
  return rows.flatMap((row) => columns.map((column) => `${prefix}[${row}, ${column}]`));
}

export function elementNames(prefix: string, names: readonly string[]): string[] {
  return names.map((name) => `${prefix}[${name}]`);
}

export function pathNames(
  names: readonly string[],
  calendar: Calendar | undefined,
  length: number,
  first = 0,
): string[] {
  const periods = Array.from({ length }, (_, t) => periodName(calendar, first + t));
  return names.flatMap((name) => elementNames(name, periods));
}

export class Posterior {
  private readonly plan: Plan;
  private readonly draws: Dense;
  private readonly summary: Float64Array;

  constructor(plan: Plan, draws: Dense) {
    this.plan = plan;
    this.draws = draws;
    this.summary = engine.run((kernels) =>
      kernels.summarizeChains(draws, plan.chains, plan.level, normalScores(draws.rows)),
    ).values;
  }

  private locate(name: string): { first: number; names: readonly string[] } {
    const at = this.plan.groups.findIndex(({ group }) => group === name);
    return {
      first: this.plan.groups.slice(0, at).reduce((total, { names }) => total + names.length, 0),
      names: this.plan.groups[at].names,
    };
  }

  values(group: string, field: Summary = Summary.Mean): number[] {
    const { first, names } = this.locate(group);
    return names.map((_, j) => this.summary[(first + j) * Summary.Count + field]);
  }

  /** The draws of one group, with a row for each draw. */
  drawsOf(group: string, draws = this.draws): Dense {
    const { first, names } = this.locate(group);
    return columnRange(draws, first, names.length);
  }

  dense(group: string, rows: number, field: Summary = Summary.Mean): Dense {
    const values = Float64Array.from(this.values(group, field));
    return { rows, cols: values.length / rows, values };
  }

  matrix(group: string, rows: number, field: Summary = Summary.Mean): number[][] {
    return toRows(this.dense(group, rows, field));
  }

  coefficients(...groups: readonly string[]): PosteriorCoefficient[] {
    return groups.flatMap((group) => {
      const { first, names } = this.locate(group);
      return names.map((name, j): PosteriorCoefficient => {
        const at = (field: Summary): number => this.summary[(first + j) * Summary.Count + field];
        const diagnostics = {
          rHat: at(Summary.RHat),
          effectiveSize: at(Summary.BulkSize),
          tailEffectiveSize: at(Summary.TailSize),
        };
        return {
          name,
          estimate: at(Summary.Mean),
          standardError: at(Summary.Deviation),
          interval: [at(Summary.Lower), at(Summary.Upper)],
          median: at(Summary.Median),
          ...Object.fromEntries(Object.entries(diagnostics).filter(([, value]) => !Number.isNaN(value))),
        };
      });
    });
  }

  /** Summarizes a group that holds one path after another. The first `skipped` periods of each are left out. */
  paths(group: string, names: readonly string[], calendar: Calendar | undefined, skipped = 0): PosteriorPaths {
    const panel = (field: Summary): Panel => {
      const rows = this.dense(group, names.length, field);
      return panelOfRows(names, columnRange(rows, skipped, rows.cols - skipped), calendar);
    };
    return {
      estimates: panel(Summary.Mean),
      standardErrors: panel(Summary.Deviation),
      lower: panel(Summary.Lower),
      upper: panel(Summary.Upper),
    };
  }

  sampling(): Sampling & { warnings: string[] } {
    const { groups, kept, width, ...settings } = this.plan;
    let [worst, scarcest] = [
      { name: "", value: 1 },
      { name: "", value: this.draws.rows },
    ];
    for (const { group, names } of groups.filter(({ unchecked }) => !unchecked)) {
      const sizes = this.values(group, Summary.BulkSize);
      this.values(group, Summary.RHat).forEach((value, j) => {
        if (value > worst.value) worst = { name: names[j], value };
        if (sizes[j] < scarcest.value) scarcest = { name: names[j], value: sizes[j] };
      });
    }
    const samples = kept.flatMap((group) => {
      const { first, names } = this.locate(group);
      return names.map((name, j) => [name, columnRange(this.draws, first + j, 1).values]);
    });
    const warning =
      worst.value > LARGEST_SAFE_R_HAT
        ? `The chains disagree: R-hat is ${worst.value.toFixed(2)} for ${quote(worst.name)}. Raise "burnIn" and "thin"; if that does not help, the posterior has several modes.`
        : scarcest.value < SMALLEST_SAFE_SIZE &&
          `The draws of ${quote(scarcest.name)} are worth only ${Math.round(scarcest.value)} independent ones. Raise "draws" or "thin".`;
    return {
      ...settings,
      rHat: worst.value,
      effectiveSize: scarcest.value,
      samples: Object.fromEntries(samples),
      warnings: warning ? [warning] : [],
    };
  }
}
