// JSON-stat: a cube of values. Each combination of the dimensions other than time is a series.
import JSONstat, { type Dimension } from "jsonstat-toolkit";
import { DataError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import { isDateName, isDateText } from "../dates/find-dates.ts";
import { checkLimit, MAX_FILE_CELLS } from "../grid/limits.ts";
import { checkObservationCount, fieldText, type Observation, observationSheet } from "../grid/observations.ts";
import type { Sheet } from "../grid/sheet.ts";

interface Axis {
  readonly codes: readonly string[];
  readonly labels: readonly string[];
  readonly units: readonly string[];
  /** The number of cells from one of its categories to the next. */
  readonly stride: number;
}

const product = (sizes: readonly number[]): number => sizes.reduce((total, size) => total * size, 1);

function axisOf(dimension: Dimension, size: number, stride: number): Axis {
  if (dimension.id.length !== size) throw new RangeError("A dimension does not have the size that is stated.");
  const categories = dimension.Category();
  const labels = dimension.id.map((code, k) => fieldText(categories[k].label) || code);
  return { codes: dimension.id, labels, units: categories.map(({ unit }) => fieldText(unit?.label)), stride };
}

function findTime(ids: readonly string[], dimensions: readonly Dimension[], file: string): number {
  const tests: ((k: number) => boolean)[] = [
    (k) => dimensions[k].role === "time",
    (k) => dimensions[k].id.every(isDateText),
    (k) => isDateName(ids[k]) && dimensions[k].id.every((code) => /^\d{4}/.test(code)),
  ];
  const time = tests.map((test) => ids.findIndex((_, k) => test(k))).find((k) => k >= 0);
  if (time !== undefined) return time;
  throw new DataError(
    "invalid-file",
    `${file} is JSON-stat with no dimension of time. Download it with one, or as CSV.`,
  );
}

function observationsOf(raw: Record<string, unknown>, file: string): Observation[] {
  // The toolkit fills in every cell of a sparse cube, so the cube is measured first.
  const sizes = (raw.size ?? (isRecord(raw.dimension) && raw.dimension.size)) as number[];
  if (!sizes.every((size) => Number.isInteger(size) && size >= 0)) throw new RangeError("A size is not a count.");
  for (const cells of [product(sizes), ...sizes]) checkLimit(file, cells, MAX_FILE_CELLS, "cells");
  const cube = JSONstat({ ...raw, class: "dataset" });
  if (cube.value.length !== product(sizes)) throw new RangeError("The values do not fill the cube.");
  checkObservationCount(file, cube.value.filter((value) => value !== null).length);
  const dimensions = cube.Dimension();
  const axes = dimensions.map((dimension, k) => axisOf(dimension, sizes[k], product(sizes.slice(k + 1))));
  const time = axes[findTime(cube.id, dimensions, file)];
  // Some offices code a quarter as 20191 and label it 2019Q1.
  const periods = time.codes.map((code, t) =>
    !isDateText(code) && isDateText(time.labels[t]) ? time.labels[t] : code,
  );
  const others = axes.filter((axis) => axis !== time);
  const varying = others.filter(({ codes }) => codes.length > 1);
  const naming = varying.length > 0 ? varying : others;
  return cube.value.flatMap((value, cell) => {
    if (value === null) return [];
    const at = ({ codes, stride }: Axis): number => Math.floor(cell / stride) % codes.length;
    return {
      name: naming.map((axis) => axis.codes[at(axis)]).join(".") || fieldText(cube.label) || "value",
      label: naming.map((axis) => axis.labels[at(axis)]).join(", "),
      unit: others.map((axis) => axis.units[at(axis)]).find(Boolean),
      period: periods[at(time)],
      value,
    };
  });
}

/** Each data set is a sheet. */
export function readJsonStat(datasets: readonly [string, Record<string, unknown>][], file: string): Sheet[] {
  let total = 0;
  return datasets.map(([key, raw]) => {
    const name = datasets.length > 1 ? `${file}, data set ${quote(key)}` : file;
    const observations = observationsOf(raw, name);
    total += observations.length;
    checkObservationCount(file, total);
    return observationSheet(
      name,
      { format: "json", ...(datasets.length > 1 && { sheet: key }) },
      observations,
      "json-stat",
    );
  });
}
