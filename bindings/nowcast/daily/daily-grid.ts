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

/** The growth of a period, as it counts toward GDP and as the indicators show it. The two differ only by the jumps. */
interface Growth {
  readonly gdp: Form;
  readonly indicators: Form;
}

const ZERO: Form = { weights: new Map(), constant: 0 };
const THIRDS = [1 / 3, 1 / 3, 1 / 3];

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
  /** The positions in `forms` that `formOf` and `divided` have given out. */
  private readonly numbers = new Map<string, number>();
  /** The growth of each whole month, and for each day in `cuts` that of its month up to the day before. */
  private readonly months = new Map<number, Growth>();
  private readonly soFar = new Map<number, Growth>();
  /** The position in `forms` of each extreme month's jump. */
  readonly jumps: number[] = [];

  /**
   * A stretch begins on each month's first day and on each day in `cuts`. `known` holds the quarters whose growth is known
   * exactly, by their first months. Such a quarter's last month is the rest of that growth, and not an unknown.
   *
   * A month in `extreme` has a jump in the level of activity, which its indicators show at once. GDP compares a quarter's
   * mean level with the last one's, so a third of the jump counts toward each of three months. A collapse in March thus
   * falls mostly into the second quarter. Within a month, a jump accrues evenly.
   */
  constructor(
    firstMonth: number,
    endMonth: number,
    cuts: ReadonlySet<number>,
    known: ReadonlyMap<number, number>,
    extreme: ReadonlySet<number>,
  ) {
    // `lastMonth`, `before` and `regular` leave out the jumps.
    let lastMonth = this.newUnknown();
    this.forms[INITIAL_MONTH_FORM] = lastMonth;
    const jumps = new Map<number, Form>();
    for (let month = firstMonth; month < endMonth; month++) {
      const [start, end] = [firstDayOf(month), firstDayOf(month + 1)];
      const jump = extreme.has(month) ? this.newUnknown() : ZERO;
      if (jump !== ZERO) jumps.set(month, jump);
      const spread = combine([jump, jumps.get(month - 1) ?? ZERO, jumps.get(month - 2) ?? ZERO], THIRDS);
      let [first, before] = [start, ZERO];
      for (let day = first + 1; day <= end; day++) {
        if (day < end && !cuts.has(day)) continue;
        const total = day === end && month % 3 === 2 ? known.get(month - 2) : undefined;
        const regular =
          total === undefined
            ? this.newUnknown()
            : combine(
                [{ ...ZERO, constant: total }, this.month(month - 1), this.month(month - 2), spread],
                [1, -1, -1, -1],
              );
        const share = combine([spread], [(day - first) / (end - start)]);
        this.addStretch(first, day - first, combine([regular, before], [1, -1]), lastMonth, share);
        const weights = [1, (day - start) / (end - start)];
        const growth = { gdp: combine([regular, spread], weights), indicators: combine([regular, jump], weights) };
        if (day < end) this.soFar.set(day, growth);
        else this.months.set(month, growth);
        [first, before] = [day, regular];
      }
      lastMonth = before;
    }
    for (const jump of jumps.values()) this.jumps.push(this.forms.push(jump) - 1);
  }

  private addStretch(first: number, days: number, growth: Form, lastMonth: Form, jump: Form): void {
    const at = FIRST_STRETCH_FORM + StretchForm.Count * this.stretches.length;
    this.stretches.push({ first, days });
    this.forms[at + StretchForm.Growth] = growth;
    this.forms[at + StretchForm.LastMonth] = lastMonth;
    this.forms[at + StretchForm.Jump] = jump;
    this.link([at + StretchForm.Growth, at + StretchForm.LastMonth]);
  }

  private newUnknown(): Form {
    return { weights: new Map([[this.unknowns++, 1]]), constant: 0 };
  }

  private month(month: number, view: keyof Growth = "gdp"): Form {
    return this.months.get(month)?.[view] ?? ZERO;
  }

  /** Returns the position of the form for the growth of `count` whole months from `month`, plus that of `day`'s month up to the day before. */
  formOf(view: keyof Growth, month: number, count: number, day?: number): number {
    const key = `${view} ${month} ${count} ${day}`;
    const parts = (): Form[] => [
      ...Array.from({ length: count }, (_, j) => this.month(month + j, view)),
      (day !== undefined && this.soFar.get(day)?.[view]) || ZERO,
    ];
    const number = this.numbers.get(key) ?? this.forms.push(combine(parts())) - 1;
    this.numbers.set(key, number);
    return number;
  }

  /** Returns the position of a form divided by `scale`. */
  divided(form: number, scale: number): number {
    if (scale === 1) return form;
    const key = `${form} / ${scale}`;
    const number = this.numbers.get(key) ?? this.forms.push(combine([this.forms[form]], [1 / scale])) - 1;
    this.numbers.set(key, number);
    return number;
  }

  /** Widens the band of the precision matrix to hold the products of these forms with each other. */
  link(numbers: readonly number[]): void {
    const unknowns = numbers.flatMap((number) => [...this.forms[number].weights.keys()]);
    this.bandwidth = Math.max(this.bandwidth, Math.max(...unknowns) - Math.min(...unknowns));
  }

  toKernel(): Pick<DailyModel, "unknowns" | "subdiagonals" | "forms" | "days" | "jumps"> {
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
      jumps: Int32Array.from(this.jumps),
      days: Int32Array.from(this.stretches, ({ days }) => days),
    };
  }
}
