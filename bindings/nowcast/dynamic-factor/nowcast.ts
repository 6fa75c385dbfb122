import { checkOptions, type Defaults, isRecord, type Rules } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import type { Data } from "../../data/panel.ts";
import { type Interval, normalInterval } from "../../distributions/normal.ts";
import { resolveTarget, type Target, type TargetOptions, targetDefaults, targetRules } from "../target.ts";
import { resolveBlocks } from "./blocks.ts";
import { checkModel, isFactorModel } from "./check-model.ts";
import {
  type DynamicFactorOptions,
  dynamicFactorDefaults,
  dynamicFactorRules,
  estimateModel,
} from "./dynamic-factor-model.ts";
import { preparePanel } from "./factor-data.ts";
import type { DynamicFactorModel } from "./fitted-model.ts";
import { predictCells } from "./predict.ts";

/** Options of {@link nowcast} on data. A fitted model takes only those of the target. */
export interface NowcastOptions extends TargetOptions, DynamicFactorOptions {}

/** The result of {@link nowcast}. */
export interface Nowcast {
  readonly kind: "nowcast";
  readonly target: string;
  readonly period: string;
  /** The expected value given all the data, which is the value itself if it has been published. */
  readonly estimate: number;
  /** The standard error, with the parameters taken as known. */
  readonly standardError: number;
  readonly interval: Interval;
  readonly level: number;
  readonly unit: string;
  /** The target's values times this are in `unit`. It is 1 unless `annualize` converted them. */
  readonly scale: number;
  readonly model: DynamicFactorModel;
  readonly warnings: readonly string[];
}

export const nowcastRules: Rules<NowcastOptions> = { ...targetRules, ...dynamicFactorRules };

export const nowcastDefaults = {
  ...targetDefaults,
  ...dynamicFactorDefaults,
} as const satisfies Defaults<NowcastOptions>;

export function isNowcast(value: unknown): value is Nowcast {
  return isRecord(value) && value.kind === "nowcast" && isFactorModel(value.model);
}

/** Checks and returns the model of a fit or of a nowcast. Returns undefined for anything else. */
export function modelOf(value: unknown): DynamicFactorModel | undefined {
  if (isNowcast(value)) return checkModel(value.model);
  return isFactorModel(value) ? checkModel(value) : undefined;
}

/** A nowcast's target, period and unit carry over to what is done with it next. */
export function inheritTarget(source: unknown, options: TargetOptions): TargetOptions {
  if (!isNowcast(source)) return options;
  const { target = source.target, annualize = source.scale !== 1, level = source.level } = options;
  const period = source.period.startsWith("row ") ? Number(source.period.slice("row ".length)) : source.period;
  return { target, annualize, level, period: options.period ?? (target === source.target ? period : undefined) };
}

export function nowcastAt(model: DynamicFactorModel, target: Target, level: number): Nowcast {
  const { estimates, standardErrors } = predictCells(model, model.data, [[target.index, target.position]]);
  const estimate = target.scale * estimates[0];
  const standardError = target.scale * standardErrors[0];
  const { series, period, unit, scale } = target;
  const published = Number.isFinite(series.values[target.position]);
  const note = `The data already hold ${quote(series.name)} for ${period}, so that value is the estimate.`;
  return {
    kind: "nowcast",
    target: series.name,
    period,
    estimate,
    standardError,
    interval: normalInterval(estimate, standardError, level),
    level,
    unit,
    scale,
    model,
    warnings: published ? [...model.warnings, note] : model.warnings,
  };
}

/**
 * The expected value of one series in one period, given everything in the data: a nowcast, a backcast or a
 * forecast. Given data, it estimates a {@link dynamicFactorModel} first.
 * @example
 * const gdp = nowcast(usEconomy(), { target: "GDPC1" });
 * nowcast(gdp.model, { target: "GDPC1", period: "2022Q4" }).interval;
 */
export function nowcast(source: Data | DynamicFactorModel | Nowcast, options: NowcastOptions = {}): Nowcast {
  const fitted = modelOf(source);
  if (fitted) {
    checkOptions<TargetOptions>("nowcast of a fitted model", options, targetRules);
    const inherited = inheritTarget(source, options);
    return nowcastAt(fitted, resolveTarget(fitted.data, inherited), inherited.level ?? targetDefaults.level);
  }
  checkOptions("nowcast", options, nowcastRules);
  const panel = preparePanel(source as Data, options.from);
  const target = resolveTarget(panel, options);
  return nowcastAt(
    estimateModel(panel, resolveBlocks(panel, options), options),
    target,
    options.level ?? nowcastDefaults.level,
  );
}
