// From users' data to the panel that a factor model sees.
import { DataError } from "../../core/errors.ts";
import { count, quote, quoteList } from "../../core/wording.ts";
import { type Data, getSeries, makePanel, type Panel, toPanel } from "../../data/panel.ts";
import type { Series } from "../../data/series.ts";
import { type PeriodName, positionIn, windowOf } from "../../data/slice.ts";
import { checkRowCount, checkVaries } from "../../data/table.ts";
import { stepsOf, transformSeries } from "../../data/transform.ts";
import type { Dense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import type { FactorBlock } from "./blocks.ts";
import type { DynamicFactorModel } from "./fitted-model.ts";
import type { Grid } from "./grid.ts";

const MIN_PERIODS = 12;
/** Besides its loadings a series has a mean, a variance and a persistence to estimate. */
const VALUES_BEYOND_LOADINGS = 4;

/** Applies a pending transformation and cuts the sample. Values before it are read only where a change needs them. */
function prepareSeries(series: Series, from: PeriodName | undefined): Series {
  const pending = series.pendingTransformation;
  if (from === undefined) return transformSeries(series, pending);
  const first = Math.max(positionIn(series, from, "first"), 0);
  const lead = Math.min(
    first,
    stepsOf(series, pending ?? "none").reduce((total, { lag }) => total + lag, 0),
  );
  const length = series.values.length - first;
  return windowOf(transformSeries(windowOf(series, first - lead, length + lead), pending), lead, length);
}

export function preparePanel(data: Data, from: PeriodName | undefined): Panel {
  return makePanel(toPanel(data).series.map((series) => prepareSeries(series, from)));
}

/** Takes the model's series from other data, in the model's order, and prepares them as the model's were. */
export function matchPanel(model: DynamicFactorModel, data: Data): Panel {
  const given = toPanel(data);
  return makePanel(
    model.data.series.map((known) => checkAlike(known, prepareSeries(getSeries(given, known.name), model.from))),
  );
}

/** Says why `other` cannot stand in for the series that a model was estimated on, or returns undefined if it can. */
export function differenceFrom(known: Series, other: Series): string | undefined {
  const [was, is] = [known, other].map(({ calendar }) => calendar?.frequency ?? "undated");
  if (was !== is) return `${quote(known.name)} is ${is}, but was ${was} in the model`;
  if (!known.transformation || other.transformation === known.transformation) return undefined;
  const now = other.transformation ? `the transformation "${other.transformation}"` : "no transformation on record";
  return `${quote(known.name)} has ${now}, but had "${known.transformation}" in the model`;
}

export function checkAlike(known: Series, other: Series): Series {
  const difference = differenceFrom(known, other);
  if (difference) throw new DataError("invalid-data", `${difference}. Prepare the data as before, or estimate again.`);
  return other;
}

/** Throws unless there is enough in `y` to estimate the blocks. */
export function checkSample(
  panel: Panel,
  grid: Grid,
  y: Dense,
  blocks: readonly FactorBlock[],
  from: PeriodName | undefined,
): void {
  const needed = Math.max(MIN_PERIODS, ...blocks.map(({ factors, lags }) => (factors + 1) * (lags + 1)));
  const sample = from === undefined ? "" : ` from ${from} on`;
  checkRowCount(`The factor model${sample}`, Math.max(grid.lastRow - grid.firstRow + 1, 0), needed);
  const loadings = new Map<string, number>();
  for (const block of blocks)
    for (const name of block.series) loadings.set(name, (loadings.get(name) ?? 0) + block.factors);
  panel.series.forEach(({ name, transformation }, j) => {
    const observed = checkVaries(name, y, j, `${sample}${transformation ? ` after "${transformation}"` : ""}`);
    const least = Number(loadings.get(name)) + VALUES_BEYOND_LOADINGS;
    if (observed >= least) return;
    throw new DataError(
      "too-few-rows",
      `${quote(name)} has ${count(observed, "value")}${sample}, and needs ${least}. Give more rows, or leave it out.`,
    );
  });
}

/** A stationary AR(1) has this ratio of squared changes to squared deviations when its coefficient is 0.9975. */
const TRENDING_RATIO = 0.005;

function isTrending({ values }: Series): boolean {
  return engine.run((kernels) => kernels.vonNeumannRatio(values)) < TRENDING_RATIO;
}

/** The model fits series in levels well, but the fit means nothing. So it warns of trending series that have no transformation on record. */
export function levelWarnings({ series }: Panel): string[] {
  const names = series.filter((one) => !one.transformation && isTrending(one)).map(({ name }) => name);
  if (names.length === 0) return [];
  return [
    `These series trend as levels do, and the model needs them stationary: ${quoteList(names)}. Transform them, or give a spec.`,
  ];
}
