// Each analysis as work for a pool, and as the lines of code that do the same to `data`.
import { type ControlOptions, type Conversion, getSeries, type Panel, type Series, selectSeries } from "econwasm";
import type { Pool } from "econwasm/parallel";
import type { Result } from "econwasm/report";

export interface Settings {
  readonly target: string;
  readonly factors?: number;
  readonly lags?: number;
  readonly draws?: number;
  readonly conversion: Conversion;
}

export interface Plan {
  readonly uses: readonly string[];
  readonly lines: readonly string[];
  run(pool: Pool, control: ControlOptions): Promise<Result>;
}

export interface Analysis {
  readonly title: string;
  readonly about: string;
  readonly fields: readonly (keyof Settings)[];
  /** The series to tick at first, besides the target. */
  suggest(series: readonly Series[], target: Series): readonly Series[];
  plan(data: Panel, settings: Settings): Plan;
}

export function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return fields.length === 0 ? "{}" : `{ ${fields.map(([name, field]) => `${name}: ${literal(field)}`).join(", ")} }`;
}

const frequencyOf = ({ calendar }: Series): string | undefined => calendar?.frequency;
const countOf = ({ values }: Series): number => values.filter(Number.isFinite).length;

/** Those of the most common frequency. */
function alike(series: readonly Series[]): Series[] {
  const groups = [...new Set(series.map(frequencyOf))].map((frequency) =>
    series.filter((one) => frequencyOf(one) === frequency),
  );
  return groups.reduce((a, b) => (b.length > a.length ? b : a), []);
}

const longest = (series: readonly Series[], count: number): Series[] =>
  series.toSorted((a, b) => countOf(b) - countOf(a)).slice(0, count);

export const ANALYSES: Readonly<Record<string, Analysis>> = {
  nowcast: {
    title: "Nowcast, with news",
    about:
      "A dynamic factor model, on series transformed by their codes. The news is what each indicator's latest value did to the nowcast.",
    fields: ["target", "factors", "lags"],
    suggest: (series) => (series.length > 200 ? series.filter((one) => frequencyOf(one) === "monthly") : series),
    plan(data, { target, factors, lags }) {
      const options = { target, factors, lags, annualize: true };
      const previous = data.series.map((series) =>
        series.name === target
          ? series
          : { ...series, values: series.values.with(series.values.findLastIndex(Number.isFinite), Number.NaN) },
      );
      return {
        uses: ["news", "nowcast"],
        lines: [
          "const previous = data.series.map((series) =>",
          `  series.name === ${literal(target)} ? series : { ...series, values: series.values.with(series.values.findLastIndex(Number.isFinite), NaN) });`,
          `const result = news(nowcast(previous, ${literal(options)}), data);`,
        ],
        run: async (pool, control) =>
          pool.news(await pool.nowcast(previous, { ...options, ...control }), data, control),
      };
    },
  },
  cointegration: {
    title: "Cointegration",
    about: "How many long-run relations there are, by every rule side by side. Give it a few series in levels or logs.",
    fields: ["lags", "draws"],
    suggest: (series) => longest(alike(series), 3),
    plan(data, { lags, draws }) {
      const options = { lags, draws, seed: 1 };
      return {
        uses: ["compareRanks"],
        lines: [`const result = compareRanks(data, ${literal(options)});`],
        run: (pool, control) => pool.compareRanks(data, { ...options, ...control }),
      };
    },
  },
  factors: {
    title: "Factor analysis",
    about: "Principal components of series of one frequency, transformed by their codes. Gaps are filled.",
    fields: ["factors"],
    suggest: alike,
    plan: (data, { factors }) => ({
      uses: ["pca"],
      lines: [`const result = pca(data, ${literal({ factors })});`],
      run: (pool, control) => pool.pca(data, { factors, ...control }),
    }),
  },
  disaggregation: {
    title: "Disaggregation",
    about:
      "Spreads the target over shorter periods, along the other ticked series. With none, it draws the smoothest path.",
    fields: ["target", "conversion"],
    suggest: (series, target) => longest(alike(series.filter((one) => frequencyOf(one) !== frequencyOf(target))), 1),
    plan(data, { target, conversion }) {
      const names = data.series.map(({ name }) => name).filter((name) => name !== target);
      const series = getSeries(data, target);
      const frequency = frequencyOf(series) === "annual" ? "quarterly" : "monthly";
      const spread =
        names.length > 0 ? `indicators: selectSeries(data, ${literal(names)})` : `frequency: "${frequency}"`;
      return {
        uses: ["disaggregate", "getSeries"],
        lines: [
          `const result = disaggregate(getSeries(data, ${literal(target)}), { ${spread}, conversion: "${conversion}" });`,
        ],
        run: (pool, control) =>
          pool.disaggregate(series, {
            ...(names.length > 0 ? { indicators: selectSeries(data, names) } : { frequency }),
            conversion,
            ...control,
          }),
      };
    },
  },
};
