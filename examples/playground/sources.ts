// Where data come from, each with the code that gives the same panel.
import { type Panel, periods, type Series } from "econwasm";
import { treasuryYields, usEconomy, usMacro } from "econwasm/datasets";
import { readPanel } from "econwasm/io";

export interface Source {
  readonly panel: Panel;
  readonly code: string;
  readonly imports: readonly string[];
  readonly notes: readonly string[];
}

function builtIn(name: string, load: () => Panel, note: string): () => Source {
  return () => ({
    panel: load(),
    code: `${name}()`,
    imports: [`import { ${name} } from "econwasm/datasets";`],
    notes: [note],
  });
}

export const BUILT_IN: Readonly<Record<string, () => Source>> = {
  "US economy": builtIn(
    "usEconomy",
    usEconomy,
    "As published in October 2022 by the BEA, the BLS, the Census Bureau and the Federal Reserve Board.",
  ),
  "Treasury yields": builtIn("treasuryYields", treasuryYields, "In percent, from the Federal Reserve Board's H.15."),
  "US macro, quarterly": builtIn("usMacro", usMacro, "From FRED and the BLS, as collected by statsmodels."),
};

export async function readFile(file: File): Promise<Source> {
  const panel = await readPanel(await file.arrayBuffer(), { fileName: file.name });
  const { format, dialect, layout, decimal, dateColumn, skippedLines } = panel.source;
  const facts = [
    `${dialect ?? format} in the ${layout} layout`,
    `${panel.series.length} series`,
    `the decimal mark "${decimal}"`,
    dateColumn && `dates in "${dateColumn}"`,
    skippedLines.length > 0 && `lines skipped: ${skippedLines.length}`,
  ];
  return {
    panel,
    code: `await readPanel(readFileSync(${JSON.stringify(file.name)}))`,
    imports: ['import { readFileSync } from "node:fs";', 'import { readPanel } from "econwasm/io";'],
    notes: [`${file.name}: ${facts.filter(Boolean).join(", ")}.`, ...panel.warnings],
  };
}

/** Of series with one name, the first file's. */
export function seriesOf(sources: readonly Source[]): Series[] {
  const all = sources.flatMap(({ panel }) => panel.series);
  return all.filter(({ name }, j) => all.findIndex((other) => other.name === name) === j);
}

/** The frequency, the span, the gaps within it, and the transformation that the file prescribes. */
export function describeSeries(series: Series): string[] {
  const { values, calendar, pendingTransformation = "" } = series;
  const [first, last] = [values.findIndex(Number.isFinite), values.findLastIndex(Number.isFinite)];
  const names = periods(series);
  const gaps = values.subarray(first, last).filter(Number.isNaN).length;
  return [
    calendar?.frequency ?? "undated",
    first < 0 ? "empty" : `${names[first]} to ${names[last]}`,
    String(gaps),
    pendingTransformation,
  ];
}
