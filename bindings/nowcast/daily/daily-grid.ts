// The stretches of days that the daily model tells apart, and growth over them as linear forms; see assembly/nowcast/daily/daily-model.ts.
import { dayNumber } from "../../data/calendar.ts";
import type { Kernels } from "../../engine/kernels.ts";

export type DailyModel = Parameters<Kernels["dailyChains"]>[0]["model"];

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
  private reach = 0;
  private readonly forms: Form[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly months = new Map<number, Form>();
  /** By day: its month's growth before it. */
  private readonly soFar = new Map<number, Form>();

  /** `cuts` are the days on which the month so far is needed. A quarter in `known`, by its first month, has exactly that growth. */
  constructor(firstMonth: number, endMonth: number, cuts: ReadonlySet<number>, known: ReadonlyMap<number, number>) {
    this.months.set(firstMonth - 1, this.fresh());
    this.forms.push(this.month(firstMonth - 1));
    for (let month = firstMonth; month < endMonth; month++) {
      const end = firstDayOf(month + 1);
      let [first, before] = [firstDayOf(month), ZERO];
      for (let day = first + 1; day <= end; day++) {
        if (day < end && !cuts.has(day)) continue;
        const total = day === end && month % 3 === 2 ? known.get(month - 2) : undefined;
        const form =
          total === undefined
            ? this.fresh()
            : combine([{ ...ZERO, constant: total }, this.month(month - 1), this.month(month - 2)], [1, -1, -1]);
        this.stretches.push({ first, days: day - first });
        this.forms.push(combine([form, before], [1, -1]), this.month(month - 1));
        this.link([this.forms.length - 2, this.forms.length - 1]);
        if (day < end) this.soFar.set(day, form);
        else this.months.set(month, form);
        [first, before] = [day, form];
      }
    }
  }

  private fresh(): Form {
    return { weights: new Map([[this.unknowns++, 1]]), constant: 0 };
  }

  private month(month: number): Form {
    return this.months.get(month) ?? ZERO;
  }

  /** The number of the form for the growth of `count` whole months from `month`, plus that of `day`'s month before it. */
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

  /** Notes that the forms meet in the precision. */
  link(numbers: readonly number[]): void {
    const unknowns = numbers.flatMap((number) => [...this.forms[number].weights.keys()]);
    this.reach = Math.max(this.reach, Math.max(...unknowns) - Math.min(...unknowns));
  }

  toKernel(): Pick<DailyModel, "unknowns" | "subdiagonals" | "forms" | "days"> {
    const starts = new Int32Array(this.forms.length + 1);
    this.forms.forEach(({ weights }, f) => {
      starts[f + 1] = starts[f] + weights.size;
    });
    const terms = this.forms.flatMap(({ weights }) => [...weights]);
    return {
      unknowns: this.unknowns,
      subdiagonals: this.reach,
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
