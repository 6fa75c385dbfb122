// A backtest's loop. A draw is a chain of origins, in which each fit starts from the one before.
import { NumericalError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import { getSeries, type Panel, selectSeries } from "../../data/panel.ts";
import { missingValues } from "../../data/series.ts";
import type { Block, Span } from "../../engine/job.ts";
import { randomOf } from "../random.ts";
import { locate } from "../user-code.ts";
import { type BacktestFunction, FORECASTERS, type NamedModel, type Occasion, toForecasts } from "./forecasters.ts";
import { knownAt, positionAmong, type Schedule, withoutLeadingGap } from "./origins.ts";

export interface ChainProblem {
  readonly schedule: Schedule;
  /** A number is a place in the users' code. */
  readonly models: readonly { readonly name: string; readonly model: NamedModel | number }[];
  readonly refitEvery: number;
  readonly chainLength: number;
  /** The most periods that an origin forecasts. */
  readonly slots: number;
}

/** The cells of one model at one origin: whether it failed to converge, then an estimate and a standard error for each slot. */
export const cellsPerFit = ({ slots }: ChainProblem): number => 1 + 2 * slots;

function fit(model: NamedModel | BacktestFunction, known: Panel, occasion: Occasion): unknown {
  const { positions, ...context } = occasion;
  if (typeof model === "function") return model(structuredClone(known), context);
  const { model: name, series, ...options } = model;
  const present = new Set(known.series.map((one) => one.name));
  const data = series
    ? selectSeries(
        known,
        [...new Set([...series, context.target])].filter((one) => present.has(one)),
      )
    : known;
  return FORECASTERS[name].run(data, occasion, options as never);
}

export function runForecastChains(
  problem: ChainProblem,
  span: Span,
  code: readonly unknown[],
  progress?: (steps: number) => void,
): Block {
  const { schedule, models, chainLength, refitEvery } = problem;
  const width = cellsPerFit(problem);
  const values = missingValues(span.count * chainLength * models.length * width);
  const whole = getSeries(schedule.data, schedule.target);
  const first = span.first * chainLength;
  let previous: unknown[] = [];
  for (const [i, origin] of schedule.origins.slice(first, first + span.count * chainLength).entries()) {
    if (i % chainLength === 0) previous = [];
    const { known, dropped } = withoutLeadingGap(knownAt(schedule, origin));
    const target = getSeries(known, schedule.target);
    const positions = origin.wanted.map((position) => positionAmong(whole, position, target) - dropped);
    const periods = positions.map((position) => periodName(target.calendar, position));
    const context = {
      target: target.name,
      origin: origin.name,
      periods,
      positions,
      refit: i % refitEvery === 0,
      seed: randomOf(span.seed, origin.tick).seed(),
    };
    models.forEach(({ name, model }, m) => {
      try {
        const returned = fit(typeof model === "number" ? (code[model] as BacktestFunction) : model, known, {
          ...context,
          previous: previous[m],
        });
        const cells = toForecasts(returned, target, positions).flatMap(({ estimate, standardError = Number.NaN }) => [
          estimate,
          standardError,
        ]);
        if (
          cells.some(
            (cell, j) =>
              typeof cell !== "number" || Math.abs(cell) === Number.POSITIVE_INFINITY || (j % 2 === 1 && cell < 0),
          )
        )
          throw new NumericalError(
            "overflow",
            "a forecast is infinite, or a standard error is not a number of at least zero.",
          );
        values.set(
          [Number(isRecord(returned) && returned.converged === false), ...cells],
          (i * models.length + m) * width,
        );
        previous[m] = returned;
      } catch (error) {
        throw locate(`At the origin ${origin.name}, the model ${quote(name)}`, error);
      }
    });
    progress?.(i + 1);
  }
  return { values: { rows: span.count, cols: values.length / span.count, values }, failed: 0, exhausted: false };
}
