// Fixed effects as the kernels take them, and what a result says about them.
import { DataError } from "../core/errors.ts";
import { count, quote, quoteList } from "../core/wording.ts";
import { denseOfVariables, type Variable } from "../data/sample.ts";
import type { TermDesign } from "../data/term-design.ts";
import { copyRow, type Dense, rowRange } from "../engine/dense.ts";
import { engine, type Kernels } from "../engine/kernels.ts";
import type { EffectsOptions, Grouping, ModelSample } from "./model-sample.ts";

export type KernelEffects = Parameters<Kernels["absorbEffects"]>[1];

/** What {@link predict} needs of a fit. Its contents may change between releases. */
export interface RegressionDesign extends TermDesign {
  readonly constant: boolean;
  readonly effects?: {
    /** The sets, from the largest to the smallest. */
    readonly sets: readonly { readonly name: string; readonly labels: readonly string[] }[];
    /** For each set in turn, each row's level, numbered through all sets. The bytes are those of 32-bit integers, since results hold and save only this type of array. */
    readonly levels: Float64Array;
    /** The root of each row's weight. It is empty if there are no weights. */
    readonly roots: Float64Array;
    /** The coefficients on all levels' dummies of each regressor, and then of the outcome. */
    readonly coefficients: readonly Float64Array[];
  };
}

/** What a result of {@link ols} or {@link iv} records of its rows and its model. */
export interface ModelRecord {
  /** Each set of fixed effects, with its number of levels. */
  readonly fixedEffects?: readonly { readonly name: string; readonly levels: number }[];
  /** The number of coefficients that the fixed effects stand for: the rank of their dummies, with the constant. */
  readonly absorbedCoefficients?: number;
  /** The column or term of the weights. */
  readonly rowWeights?: string;
  /** The number of rows that were left out because a lag had no row to come from, if there were any. */
  readonly lostRows?: number;
  readonly design?: RegressionDesign;
}

export interface Effects {
  readonly kernel: KernelEffects;
  /** From the largest to the smallest. */
  readonly sets: readonly Grouping[];
  readonly warnings: readonly string[];
}

/** The first level of each set, and then the number of all levels. */
export function startsOf(counts: readonly number[]): Int32Array {
  const starts = new Int32Array(counts.length + 1);
  for (const [set, levels] of counts.entries()) starts[set + 1] = starts[set] + levels;
  return starts;
}

/** Finds the rank of the effects. */
export function toKernelEffects(levels: Int32Array, starts: Int32Array, roots: Float64Array): KernelEffects {
  const dummies = { levels, starts, roots };
  if (levels.length === 0) return { dummies, rank: 0, redundant: levels };
  return { dummies, ...engine.run((kernels) => kernels.rankOfEffects({ ...dummies, roots: new Float64Array(0) })) };
}

function copyShifted(numbers: Int32Array, shift: number, target: Int32Array): void {
  for (let t = 0; t < numbers.length; t++) target[t] = numbers[t] + shift;
}

export function effectsOfSets(sets: readonly Grouping[], roots: Float64Array): KernelEffects {
  const size = sets[0]?.numbers.length ?? 0;
  const starts = startsOf(sets.map((set) => set.count));
  // The buffer has room for an even number of levels, so that the result can view it as a Float64Array.
  const cells = sets.length * size;
  const levels = new Int32Array(cells + (cells % 2)).subarray(0, cells);
  for (const [set, { numbers }] of sets.entries()) copyShifted(numbers, starts[set], levels.subarray(set * size));
  return toKernelEffects(levels, starts, roots);
}

/** The number of rows that are alone in a level of some set. */
function countSingletons({ levels, starts }: KernelEffects["dummies"], size: number): number {
  const rows = new Int32Array(starts[starts.length - 1]);
  for (let at = 0; at < levels.length; at++) rows[levels[at]]++;
  if (!rows.includes(1)) return 0;
  const alone = new Set<number>();
  for (let at = 0; at < levels.length; at++) if (rows[levels[at]] === 1) alone.add(at % size);
  return alone.size;
}

export function prepareEffects(sample: ModelSample): Effects {
  const sets = sample.fixedEffects.map((name) => sample.groups(name)).sort((a, b) => b.count - a.count);
  const kernel = effectsOfSets(sets, sample.roots);
  const warnings: string[] = [];
  if (sets.length > 0 && kernel.redundant.length === 0)
    warnings.push(
      "The fixed effects have too many levels for their rank to be found exactly. An upper bound stands in, so the standard errors may be too large.",
    );
  const singletons = countSingletons(kernel.dummies, sample.size);
  if (singletons > 0)
    warnings.push(
      `Alone in a level of the fixed effects: ${count(singletons, "row")}. Such rows do not move the coefficients, but count among the rows and the clusters.`,
    );
  return { kernel, sets, warnings };
}

/** Throws if the effects leave fewer rows than are needed. */
export function checkRowsBesideEffects(method: string, size: number, { kernel }: Effects, needed: number): void {
  if (kernel.rank === 0 || size - kernel.rank >= needed) return;
  throw new DataError(
    "too-few-rows",
    `${method}: the fixed effects take ${kernel.rank} of the ${count(size, "row")}, and the other columns need ${needed}. Use fewer or coarser effects.`,
  );
}

/** Whether all the rows of each level lie in one cluster. */
export function isNested(set: Grouping, clusters: Pick<Grouping, "numbers">): boolean {
  const clusterOf = new Int32Array(set.count);
  for (let t = 0; t < set.numbers.length; t++) clusterOf[set.numbers[t]] = clusters.numbers[t];
  return set.numbers.every((level, t) => clusterOf[level] === clusters.numbers[t]);
}

/** A variable after it has been weighed and the effects have been taken out. */
export interface AbsorbedVariable extends Variable {
  /** Its coefficients on the dummies of all levels. */
  readonly effects: Float64Array;
  /** The length of the error that its values may hold. */
  readonly error: number;
}

export function absorb(
  variables: readonly Variable[],
  { kernel }: Effects,
): { variables: AbsorbedVariable[]; converged: boolean } {
  const dense = denseOfVariables(variables, variables[0].values.length);
  const { values, effects, errors, converged } = engine.run((kernels) => kernels.absorbEffects(dense, kernel));
  const absorbed = variables.map(({ name }, j) => ({
    name,
    values: rowRange(values, j, 1).values,
    effects: copyRow(effects, j),
    error: errors[j],
  }));
  return { variables: absorbed, converged };
}

/** The error to throw if the effects absorb a variable, alone or in a combination with those before it. */
export function absorptionError(variables: readonly AbsorbedVariable[], { sets }: Effects): DataError | undefined {
  const names = sets.length > 0 ? `the fixed effects of ${quoteList(sets.map(({ name }) => name))}` : undefined;
  const gone = variables.filter(({ values }) => values.every((value) => value === 0)).map(({ name }) => name);
  if (names && gone.length > 0)
    return new DataError(
      "collinear",
      `${quoteList(gone)} ${gone.length > 1 ? "are" : "is"} absorbed by ${names}, which leave no variation. Leave out one or the other.`,
    );
  const dense = denseOfVariables(variables, variables[0].values.length);
  const errors = Float64Array.from(variables, ({ error }) => error);
  const { variable, partners } = engine.run((kernels) => kernels.absorbedDependence(dense, errors));
  if (variable < 0) return undefined;
  const others = quoteList(Array.from(partners, (j) => variables[j].name));
  return new DataError(
    "collinear",
    `${quote(variables[variable].name)} is a linear combination of ${others}${names ? ` and ${names}` : ""}. Leave one of them out.`,
  );
}

export function convergenceWarnings(converged: boolean): string[] {
  if (converged) return [];
  return [
    "The search for the fixed effects did not converge, as few rows connect their levels. The estimates are inexact.",
  ];
}

/** `coefficients` are those of the regressors and the outcome on the dummies, as rows. */
export function modelRecord(
  sample: ModelSample,
  options: EffectsOptions,
  { kernel, sets }: Effects,
  design: RegressionDesign,
  coefficients: Dense,
): ModelRecord {
  const summary = modelSummary(sample, options);
  if (sets.length === 0) return { ...summary, design };
  const effects = {
    sets: sets.map(({ name, labels }) => ({ name, labels: labels() })),
    levels: new Float64Array(kernel.dummies.levels.buffer),
    roots: sample.roots,
    coefficients: Array.from({ length: coefficients.rows }, (_, j) => copyRow(coefficients, j)),
  };
  return { ...summary, absorbedCoefficients: kernel.rank, design: { ...design, effects } };
}

export function modelSummary(
  sample: ModelSample,
  { rowWeights }: EffectsOptions,
): Pick<ModelRecord, "fixedEffects" | "rowWeights" | "lostRows"> {
  const fixedEffects = sample.fixedEffects.map((name) => ({ name, levels: sample.groups(name).count }));
  return {
    ...(fixedEffects.length > 0 && { fixedEffects }),
    ...(rowWeights !== undefined && { rowWeights }),
    ...(sample.lostRows > 0 && { lostRows: sample.lostRows }),
  };
}
