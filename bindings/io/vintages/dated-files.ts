// Files that each hold one vintage, such as FRED-MD's and the New York Fed's. Only the changes are kept.
import { DataError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import { VersionLog } from "../../data/change-log.ts";
import { firstObserved, type Series } from "../../data/series.ts";
import { dayOfVintage, type SeriesHistory } from "../../data/vintages.ts";
import type { FileSeries, VintageSource } from "./source.ts";

const keyOf = ({ name, calendar }: Series): string => `${calendar?.frequency} ${name}`;

/** The successive files of one data set. A series that a file lacks is withdrawn on its date. */
export class FileRun {
  private readonly logs = new Map<string, VersionLog>();
  private readonly files: { readonly name: string; readonly date: string }[] = [];
  /** The first warning of each wording, since the files of a run tend to have the same ones. */
  private readonly warnings = new Map<string, string>();
  private isQuarterlyFred = false;

  /** Publishers change how they name their files, so a file belongs to the run that has most of its series. */
  continuesWith({ series }: FileSeries): boolean {
    return series.filter((one) => this.logs.has(keyOf(one))).length > Math.min(series.length, this.logs.size) / 2;
  }

  /** Files must come in the order of their dates. */
  add(name: string, date: string, panel: FileSeries): void {
    const [day, last] = [dayOfVintage(date), this.files.at(-1)];
    if (last && dayOfVintage(last.date) === day)
      throw new DataError("repeated-date", `${last.name} and ${name} are both the vintage of ${date}. Leave one out.`);
    const usable = panel.series.filter((one) => one.calendar && !one.categories && firstObserved(one) >= 0);
    if (usable.length === 0) throw new DataError("invalid-file", `${name} has no dated values, so it is no vintage.`);
    const present = new Map(usable.map((one) => [keyOf(one), one]));
    for (const [key, log] of this.logs) if (!present.has(key)) log.withdraw(day);
    for (const [key, series] of present) {
      const log = this.logs.get(key) ?? new VersionLog(series);
      this.logs.set(key, log);
      log.add(day, series);
    }
    for (const warning of panel.warnings) {
      const wording = warning.replaceAll(name, "").replace(/\d+/g, "");
      if (!this.warnings.has(wording)) this.warnings.set(wording, warning);
    }
    this.files.push({ name, date });
    this.isQuarterlyFred = panel.source.dialect === "fred-qd";
  }

  toSource(): VintageSource {
    const warnings = [...this.warnings.values()];
    const chosen = new Map<string, { history: SeriesHistory; count: number }>();
    for (const log of this.logs.values()) {
      const history = log.toHistory() as SeriesHistory;
      const other = chosen.get(history.name);
      if (other)
        warnings.push(
          `${quote(history.name)} is ${other.history.calendar.frequency} in some files and ${history.calendar.frequency} in others. It counts as absent from those with the rarer frequency.`,
        );
      if (!other || log.count >= other.count) chosen.set(history.name, { history, count: log.count });
    }
    const [{ name }, ...later] = this.files;
    return {
      name: later.length > 0 ? `the files from ${name} on` : name,
      dates: this.files.map(({ date }) => date),
      series: [...chosen.values()].map(({ history }) =>
        this.isQuarterlyFred ? { ...history, dialect: "fred-qd" } : history,
      ),
      warnings,
    };
  }
}
