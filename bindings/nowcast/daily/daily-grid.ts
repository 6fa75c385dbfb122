// Cuts the calendar into the stretches of days that the daily model tells apart, and writes the growth of any period as
// a linear form in the model's unknowns. assembly/nowcast/daily/daily-model.ts explains both.
import { FIRST_STRETCH_FORM, INITIAL_MONTH_FORM, StretchForm } from "../../../assembly/nowcast/daily/kinds.ts";
import { dayNumber } from "../../data/calendar.ts";
import type { Kernels } from "../../engine/kernels.ts";

export type DailyModel = Parameters<Kernels["dailyChains"]>[0]["model"];

/** A constant plus a weighted sum of unknowns, which are given by their positions. */
interface Form {
  readonly weights: ReadonlyMap<number, number>;
  readonly constant: number;
}

const ZERO: Form = { weights: new Map(), constant: 0 };

function combine(forms: readonly Form[], signs: readonly number[] = forms.map(() => 1)): Form {
  const weights = new Map<number, number>();
  forms.forEach((form, j) => {
    for (const [unknown, weight] of form.weights) weights.set(unknown, (weights.get(unknown) ?? 0) + signs[j] * weight);
  });
  return {
    weights: new Map([...weights].filter(([, weight]) => weight !== 0)),
    constant: forms.reduce((total, { constant }, j) => total + signs[j] * constant, 0),
  };
}

export const firstDayOf = (month: number): number => dayNumber(0, month + 1, 1);

export class DailyGrid {
  /** Each stretch's first day and its length. */
  readonly stretches: { readonly first: number; readonly days: number }[] = [];
  private unknowns = 0;
  /** The largest distance between two unknowns that meet in the precision matrix. */
  private bandwidth = 0;
  private readonly forms: Form[] = [];
  /** The positions in `forms` that `formOf` has given out. */
  private readonly numbers = new Map<string, number>();
  /** The growth of each whole month. */
  private readonly months = new Map<number, Form>();
  /** For each day in `cuts`, the growth of its month up to the day before. */
  private readonly soFar = new Map<number, Form>();

  /**
   * A stretch begins on each month's first day and on each day in `cuts`. `known` holds the quarters whose growth is known
   * exactly, by their first months. Such a quarter's last month is the rest of that growth, and not an unknown.
   */
  constructor(firstMonth: number, endMonth: number, cuts: ReadonlySet<number>, known: ReadonlyMap<number, number>) {
    this.months.set(firstMonth - 1, this.newUnknown());
    this.forms[INITIAL_MONTH_FORM] = this.month(firstMonth - 1);
    for (let month = firstMonth; month < endMonth; month++) {
      const end = firstDayOf(month + 1);
      let [first, before] = [firstDayOf(month), ZERO];
      for (let day = first + 1; day <= end; day++) {
        if (day < end && !cuts.has(day)) continue;
        const total = day === end && month % 3 === 2 ? known.get(month - 2) : undefined;
        const form =
          total === undefined
            ? this.newUnknown()
            : combine([{ ...ZERO, constant: total }, this.month(month - 1), this.month(month - 2)], [1, -1, -1]);
        this.addStretch(first, day - first, combine([form, before], [1, -1]), this.month(month - 1));
        if (day < end) this.soFar.set(day, form);
        else this.months.set(month, form);
        [first, before] = [day, form];
      }
    }
  }

  private addStretch(first: number, days: number, growth: Form, lastMonth: Form): void {
    const at = FIRST_STRETCH_FORM + StretchForm.Count * this.stretches.length;
    this.stretches.push({ first, days });
    this.forms[at + StretchForm.Growth] = growth;
    this.forms[at + StretchForm.LastMonth] = lastMonth;
    this.link([at + StretchForm.Growth, at + StretchForm.LastMonth]);
  }

  private newUnknown(): Form {
    return { weights: new Map([[this.unknowns++, 1]]), constant: 0 };
  }

  private month(month: number): Form {
    return this.months.get(month) ?? ZERO;
  }

  /** Returns the position of the form for the growth of `count` whole months from `month`, plus that of `day`'s month up to the day before. */
  formOf(month: number, count: number, day?: number): number {
    const key = `${month} ${count} ${day}`;
    const parts = (): Form[] => [
      ...Array.from({ length: count }, (_, j) => this.month(month + j)),
      (day !== undefined && this.soFar.get(day)) || ZERO,
    ];
    const number = this.numbers.get(key) ?? this.forms.push(combine(parts())) - 1;
    this.numbers.set(key, number);
    return number;
  }

  /** Widens the band of the precision matrix to hold the products of these forms with each other. */
  link(numbers: readonly number[]): void {
    const unknowns = numbers.flatMap((number) => [...this.forms[number].weights.keys()]);
    this.bandwidth = Math.max(this.bandwidth, Math.max(...unknowns) - Math.min(...unknowns));
  }

  toKernel(): Pick<DailyModel, "unknowns" | "subdiagonals" | "forms" | "days"> {
    const starts = new Int32Array(this.forms.length + 1);
    this.forms.forEach(({ weights }, f) => {
      starts[f + 1] = starts[f] + weights.size;
    });
    const terms = this.forms.flatMap(({ weights }) => [...weights]);
    return {
      unknowns: this.unknowns,
      subdiagonals: this.bandwidth,
      forms: {
        starts,
        unknowns: Int32Array.from(terms, ([unknown]) => unknown),
        weights: Float64Array.from(terms, ([, weight]) => weight),
        constants: Float64Array.from(this.forms, ({ constant }) => constant),
      },
      days: Int32Array.from(this.stretches, ({ days }) => days),
    };
  }
}
