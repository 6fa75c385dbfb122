// Picks the series of one vintage from its files.

import { DataError } from "../core/errors.ts";
import { quote } from "../core/wording.ts";
import { getSeries, makePanel, namesOf, type Panel } from "../data/panel.ts";
import type { Series } from "../data/series.ts";
import { builtInLevels, builtInSpec } from "../datasets/us-economy.ts";
import type { ReadOptions } from "../io/options.ts";
import { readSpec } from "../io/read-spec.ts";
import type { FilePanel } from "../io/read-table.ts";
import { applySpec, type Spec } from "../io/spec.ts";
import { defaultTarget } from "../nowcast/target.ts";
import { readBytes } from "./files.ts";
import { readDataFile } from "./flags.ts";

/** The command states growth as the agencies publish it, where the library keeps the series' own unit. */
export const COMMAND_DEFAULTS = { annualize: true } as const;

export interface Selection {
  readonly spec?: Spec;
  readonly target?: string;
  readonly series?: readonly string[];
  /** Whether the target may come with no indicators. */
  readonly alone?: boolean;
}

export type DataFile = FilePanel & { readonly path: string };

export async function readFiles(paths: readonly string[], flags: ReadOptions): Promise<DataFile[]> {
  const files: DataFile[] = [];
  for (const path of paths) files.push({ ...(await readDataFile(path, flags)), path });
  return files;
}

export const builtInFiles = (vintage: "current" | "previous"): DataFile[] => [
  { ...builtInLevels(vintage), path: "the built-in data" },
];

export async function specOf(path: string | undefined, builtIn: boolean): Promise<Spec | undefined> {
  if (path !== undefined) return readSpec(await readBytes(path), { fileName: path });
  return builtIn ? builtInSpec() : undefined;
}

const isQuarterlyFred = (file: DataFile): boolean => file.source.dialect === "fred-qd";

/** Every series of the files. FRED-QD repeats many of FRED-MD's, and gives way; any other repeat is an error. */
export function joinFiles(files: readonly DataFile[]): Panel {
  const byName = new Map<string, { series: Series; file: DataFile }>();
  for (const file of files.toSorted((a, b) => Number(isQuarterlyFred(a)) - Number(isQuarterlyFred(b)))) {
    for (const series of file.series) {
      const earlier = byName.get(series.name)?.file;
      if (!earlier) byName.set(series.name, { series, file });
      else if (isQuarterlyFred(earlier) === isQuarterlyFred(file)) {
        const advice = "Give it once; an earlier vintage goes after --previous";
        throw new DataError(
          "duplicate-series",
          `${quote(series.name)} is in both ${earlier.path} and ${file.path}. ${advice}.`,
        );
      }
    }
  }
  return makePanel([...byName.values()].map(({ series }) => series));
}

/** The series that the model uses, with the target among them, and the target's name. */
export function selectVintage(
  files: readonly DataFile[],
  { spec, target: named, series, alone }: Selection,
): { data: Panel; target: string } {
  const all = joinFiles(files);
  if (spec) {
    const modeled = spec.series.filter(({ inModel }) => inModel).map(({ name }) => name);
    const present = new Set(namesOf(all));
    const target =
      named ??
      defaultTarget(applySpec(all, spec, { series: series ? modeled.filter((name) => present.has(name)) : modeled }));
    return { data: applySpec(all, spec, { series: [...new Set([...(series ?? modeled), target])] }), target };
  }
  const target = named ?? (alone && all.series.length === 1 ? all.series[0].name : defaultTarget(all));
  // Text is no indicator, and FRED-QD gives only what is asked of it.
  const offered = files
    .filter((file) => !isQuarterlyFred(file))
    .flatMap((file) => file.series.filter(({ categories }) => !categories).map(({ name }) => name));
  // A list that names nothing but FRED-QD series adds them to the other files, which it would otherwise leave unused.
  const addsOnly = files.some(isQuarterlyFred) && !series?.some((name) => offered.includes(name));
  const names = new Set([...(series === undefined || addsOnly ? offered : []), ...(series ?? []), target]);
  const data = makePanel([...names].map((name) => getSeries(all, name)));
  if (names.size > 1 || alone) return { data, target };
  throw new DataError(
    "too-many-factors",
    `A nowcast needs indicators besides ${quote(target)}. Add a file of monthly data, or name more in --series.`,
  );
}
