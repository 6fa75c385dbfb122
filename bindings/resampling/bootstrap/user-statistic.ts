import { DataError, OptionError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { describe } from "../../core/wording.ts";
import { isSeries } from "../../data/series.ts";
import { isList } from "../../engine/dense.ts";

/** A number, an array of numbers, or numbers by name. */
export type StatisticValue = number | ArrayLike<number> | Readonly<Record<string, number>>;

type Statistic = (sample: never) => StatisticValue;

function namesOf(value: unknown): string[] {
  if (isRecord(value) && !(value instanceof Promise)) return Object.keys(value);
  return isList(value) ? Array.from(value, (_, j) => `statistic${j + 1}`) : ["statistic"];
}

/** A user's functions, called on resamples in the shape that the data came in. */
export class UserStatistic {
  readonly names: readonly string[];
  /** The sample's statistics and then, if they are given, their standard errors. */
  readonly observed: Float64Array;
  /** The names under which the functions get the columns. If the data were one series, they get its values alone. */
  private readonly columns: readonly string[] | undefined;
  private readonly functions: readonly { readonly option: string; readonly compute: Statistic }[];

  constructor(
    data: unknown,
    columns: readonly string[],
    values: Float64Array,
    { statistic, standardError }: { statistic: Statistic; standardError?: Statistic },
  ) {
    const single = isSeries(data) || (isList(data) && typeof (data[0] ?? 0) === "number");
    this.columns = single ? undefined : columns;
    this.functions = [
      { option: "statistic", compute: statistic },
      ...(standardError ? [{ option: "standardError", compute: standardError }] : []),
    ];
    const results = this.call(values);
    this.names = namesOf(results[0]);
    this.observed = this.flatten(results);
    if (
      this.names.length === 0 ||
      !this.observed.every(Number.isFinite) ||
      this.observed.subarray(this.names.length).some((error) => error < 0)
    )
      throw new DataError(
        "invalid-number",
        "bootstrap: on the data themselves, the statistic must be finite and its standard error not negative.",
      );
  }

  /** Returns what `observed` holds, for a resample whose columns lie one after another in `values`. */
  evaluate(values: Float64Array): Float64Array {
    return this.flatten(this.call(values));
  }

  /** Each function gets its own copy of the sample, which it may sort or keep. */
  private call(values: Float64Array): unknown[] {
    const { columns } = this;
    const rows = values.length / (columns?.length ?? 1);
    const copy = (j: number): Float64Array => values.slice(j * rows, (j + 1) * rows);
    return this.functions.map(({ compute }) =>
      compute((columns ? Object.fromEntries(columns.map((name, j) => [name, copy(j)])) : copy(0)) as never),
    );
  }

  /** Joins what the functions returned into one array. Throws unless each has the shape of the sample's statistic. */
  private flatten(results: readonly unknown[]): Float64Array {
    const { names } = this;
    const numbers = results.flatMap((result, f) => {
      const named = isRecord(result) && !(result instanceof Promise);
      const list = named ? names.map((name) => result[name]) : isList(result) ? Array.from(result) : [result];
      if (list.length === names.length && list.every((value) => typeof value === "number")) return list;
      const expected = "a number, an array of numbers or numbers by name, in the same shape every time";
      throw new OptionError(
        "invalid-option",
        phrase`bootstrap: ${quotedOption(this.functions[f].option)} must return ${expected}, not ${describe(result)}.`,
      );
    });
    return Float64Array.from(numbers);
  }
}
