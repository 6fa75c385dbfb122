// Decides which series a factor model can be estimated on, and checks that they are enough.
import { DataError } from "../../core/errors.ts";
import { count, quote, quoteList } from "../../core/wording.ts";
import { makePanel, namesOf, type Panel } from "../../data/panel.ts";
import type { PeriodName } from "../../data/slice.ts";
import { checkRowCount, checkVaries } from "../../data/table.ts";
import type { Dense } from "../../engine/dense.ts";
import { checkStateCount, type FactorBlock, type FactorOptions, resolveBlocks, withoutSeries } from "./blocks.ts";
import { Grid } from "./grid.ts";
import { estimationSample, type Sample } from "./outliers.ts";

const MIN_PERIODS = 12;
/** Besides its loadings a series has a mean, a variance and a persistence to estimate. */
const VALUES_BEYOND_LOADINGS = 4;

interface SampleOptions extends FactorOptions {
  readonly outliers: "omit" | "keep";
  readonly from?: PeriodName;
}

export interface UsableSample extends Sample {
  readonly panel: Panel;
  readonly blocks: readonly FactorBlock[];
  readonly grid: Grid;
  /** The series that were left out for having too few values. */
  readonly short: readonly string[];
}

function countValues({ values, cols }: Dense, j: number): number {
  let observed = 0;
  for (let at = j; at < values.length; at += cols) if (!Number.isNaN(values[at])) observed++;
  return observed;
}

/** The fewest values that each series needs. */
function neededValues(blocks: readonly FactorBlock[]): Map<string, number> {
  const needed = new Map<string, number>();
  for (const { series, factors } of blocks)
    for (const name of series) needed.set(name, (needed.get(name) ?? VALUES_BEYOND_LOADINGS) + factors);
  return needed;
}

/** Whether a model remains without the `short` series: the target, and more series than factors in each block that was asked for. */
function canSpare(short: readonly string[], panel: Panel, options: FactorOptions, target?: string): boolean {
  if (short.length === 0 || short.some((name) => name === target)) return false;
  const left = panel.series.length - short.length;
  const { factors = 1, blocks = [] } = withoutSeries(options, short);
  return left > factors && blocks.every((block) => (block.series?.length ?? left) > (block.factors ?? 1));
}

/** Lays the data out for estimation, without the series that are too short. It throws if there is not enough to estimate the blocks. */
export function usableSample(panel: Panel, options: SampleOptions, target?: string): UsableSample {
  const blocks = resolveBlocks(panel, options);
  const grid = new Grid([panel]);
  checkStateCount(blocks, grid.quarterly.filter(Boolean).length, grid.rows);
  const { y, omitted } = estimationSample(panel, grid, options.outliers);
  const sample = options.from === undefined ? "" : ` from ${options.from} on`;
  const periods = Math.max(MIN_PERIODS, ...blocks.map(({ factors, lags }) => (factors + 1) * (lags + 1)));
  checkRowCount(`The factor model${sample}`, Math.max(grid.lastRow - grid.firstRow + 1, 0), periods);

  const needed = neededValues(blocks);
  const short = namesOf(panel).filter((name, j) => countValues(y, j) < Number(needed.get(name)));
  if (canSpare(short, panel, options, target)) {
    const rest = makePanel(panel.series.filter(({ name }) => !short.includes(name)));
    const usable = usableSample(rest, withoutSeries(options, short), target);
    return { ...usable, short: [...short, ...usable.short] };
  }
  panel.series.forEach(({ name, transformation }, j) => {
    if (target !== undefined && name !== target && short.includes(target)) return;
    const observed = checkVaries(name, y, j, `${sample}${transformation ? ` after "${transformation}"` : ""}`);
    if (!short.includes(name)) return;
    throw new DataError(
      "too-few-rows",
      `${quote(name)} has ${count(observed, "value")}${sample}, and needs ${needed.get(name)}. Give more rows, or leave it out.`,
    );
  });
  return { panel, blocks, grid, y, omitted, short: [] };
}

export function leftOutWarnings(names: readonly string[]): string[] {
  if (names.length === 0) return [];
  return [`These series have too few values to estimate their parameters, and are left out: ${quoteList(names)}.`];
}
