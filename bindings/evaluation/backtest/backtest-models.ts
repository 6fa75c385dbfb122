// Reads the models that a backtest is given.

import { OptionError } from "../../core/errors.ts";
import { checkOptions, isRecord, keyOf, listOf, type Rule, required, text } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { describe, quote, suggest } from "../../core/wording.ts";
import { indexOfSeries, type Panel } from "../../data/panel.ts";
import { codeOf, type Imported, type ModuleReference, urlOf } from "../user-code.ts";
import type { ChainProblem } from "./forecast-chains.ts";
import { type BacktestFunction, FORECASTERS, type NamedModel } from "./forecasters.ts";

/** One of our models by name or with options, or your own as a function or a module. */
export type BacktestModel = NamedModel["model"] | NamedModel | BacktestFunction | ModuleReference;

export type Models = readonly NamedModel["model"][] | Readonly<Record<string, BacktestModel>>;

/** The rule looks up the models only when it is used. Otherwise every app's bundle would hold them all. */
export const modelsRule: Rule = {
  get expected(): string {
    return `${listOf(keyOf(FORECASTERS)).expected} or an object of models by name`;
  },
  accepts: (value) => isRecord(value) || listOf(keyOf(FORECASTERS)).accepts(value),
};

export function defaultModels({ series }: Panel): NamedModel["model"][] {
  return series.length > 1 ? ["factor", "bridge"] : ["mean"];
}

export interface ResolvedModels {
  readonly models: ChainProblem["models"];
  /** The number of models that the user listed. A benchmark that is not among them follows them. */
  readonly asked: number;
  /** The users' own functions, and for each the URL of its module if it came from one. */
  readonly code: readonly unknown[];
  readonly modules: readonly (string | undefined)[];
}

function checkNamed(name: string, given: unknown, data: Panel): NamedModel {
  const place = `The model ${quote(name)}`;
  const model = typeof given === "string" ? { model: given } : given;
  if (!isRecord(model))
    throw new OptionError(
      "invalid-option",
      `${place} must be a name, { model, ...options }, a function or { module }, not ${describe(given)}.`,
    );
  const nameRule = required(keyOf(FORECASTERS));
  checkOptions(place, { model: model.model }, { model: nameRule });
  const named = model as unknown as NamedModel;
  checkOptions(place, model, { ...FORECASTERS[named.model].rules(), model: nameRule, series: listOf(text) });
  for (const series of named.series ?? []) indexOfSeries(data, series);
  return named;
}

export function resolveModels(
  data: Panel,
  given: Models | undefined,
  benchmark: string,
  imported: Imported | undefined,
): ResolvedModels {
  const chosen = given ?? defaultModels(data);
  const listed = new Map<string, unknown>(
    Array.isArray(chosen) ? chosen.map((name) => [name, name]) : Object.entries(chosen),
  );
  const asked = listed.size;
  if (asked === 0) throw new OptionError("invalid-option", phrase`backtest: ${theOption("models")} names no model.`);
  if (!listed.has(benchmark) && !Object.hasOwn(FORECASTERS, benchmark))
    throw new OptionError(
      "invalid-option",
      `backtest: there is no model ${quote(benchmark)} to be the benchmark. ${suggest(benchmark, [...new Set([...listed.keys(), ...Object.keys(FORECASTERS)])])}`,
    );
  if (!listed.has(benchmark)) listed.set(benchmark, benchmark);
  const [code, modules]: [unknown[], (string | undefined)[]] = [[], []];
  const models = [...listed].map(([name, model]) => {
    const userCode = codeOf("backtest", model, imported);
    if (typeof userCode !== "function" && urlOf(model) === undefined)
      return { name, model: checkNamed(name, model, data) };
    if (typeof userCode !== "function")
      throw new OptionError("invalid-option", `The module of ${quote(name)} must export a function by default.`);
    modules.push(urlOf(model));
    return { name, model: code.push(userCode) - 1 };
  });
  return { models, asked, code, modules };
}
