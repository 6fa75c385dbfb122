import { type Command, Option } from "commander";
import { DataError } from "../core/errors.ts";
import { phrase } from "../core/phrase.ts";
import { makePanel, type Panel } from "../data/panel.ts";
import type { AnyDescriptor } from "../descriptor/descriptor.ts";
import type { ReadOptions } from "../io/options.ts";
import { dynamicFactorModel, dynamicFactorRules } from "../nowcast/dynamic-factor/dynamic-factor-model.ts";
import type { DynamicFactorModel } from "../nowcast/dynamic-factor/fitted-model.ts";
import { type News, news } from "../nowcast/dynamic-factor/news.ts";
import { modelOf, type Nowcast, type NowcastOptions, nowcast } from "../nowcast/dynamic-factor/nowcast.ts";
import { update } from "../nowcast/dynamic-factor/update.ts";
import { load } from "../report/save.ts";
import { summary } from "../report/summary.ts";
import { readBytes } from "./files.ts";
import { addReadingFlags, toList } from "./flags.ts";
import { addOptionFlags } from "./option-flags.ts";
import { checkOutputFlags, given, type OutputFlags, printWritten, writeOutputs } from "./outputs.ts";
import { spellWarning } from "./spelling.ts";
import { commandOf, optionTableOf } from "./subcommand.ts";
import { print, printJson, withProgress } from "./terminal.ts";
import {
  builtInFiles,
  COMMAND_DEFAULTS,
  type DataFile,
  joinFiles,
  readFiles,
  selectVintage,
  specOf,
} from "./vintage.ts";

interface Flags extends ReadOptions, OutputFlags {
  readonly spec?: string;
  readonly series?: string[];
  readonly previous?: string[];
  readonly model?: string;
}

interface Vintages {
  readonly current: DataFile[];
  readonly previous?: DataFile[];
}

const BUILT_IN_NOTE =
  "Built-in US data as of October 2022 (BEA, BLS, Census Bureau, Federal Reserve Board). " +
  "The previous vintage is constructed: it lacks each monthly series' last value.";

const isOfEstimation = (option: string): boolean => Object.hasOwn(dynamicFactorRules, option);

/** Names the vintage in an error, which would otherwise seem to be about the current one. */
async function inPrevious<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    throw new DataError(error.code, phrase`In the previous vintage: ${error}`, { cause: error });
  }
}

/** Each vintage is estimated on its own, so that both nowcasts are what the command gives for that vintage alone. */
async function estimate(
  vintages: Vintages,
  builtIn: boolean,
  flags: Flags,
  options: NowcastOptions,
): Promise<Nowcast | News> {
  const { series } = flags;
  const model = Object.fromEntries(Object.entries(options).filter(([name]) => isOfEstimation(name)));
  const spec = await specOf(flags.spec, builtIn);
  const { data, target } = selectVintage(vintages.current, { spec, series, target: options.target });
  const current = await withProgress("Estimating", (onProgress) => nowcast(data, { ...options, target, onProgress }));
  const { previous } = vintages;
  if (!previous) return current;
  const earlier = await inPrevious(() => {
    const selected = selectVintage(previous, { spec, series, target }).data;
    return withProgress("Previous vintage", (onProgress) => dynamicFactorModel(selected, { ...model, onProgress }));
  });
  return news(earlier, current);
}

/** Files come as they did when the model was estimated, so a series with no code of its own gets the model's. */
function likeModel(files: readonly DataFile[], model: DynamicFactorModel): Panel {
  const known = new Map(model.data.series.map((series) => [series.name, series]));
  return makePanel(
    joinFiles(files).series.map((series) => {
      const { label, group, unit, transformation } = known.get(series.name) ?? {};
      const pendingTransformation = series.pendingTransformation ?? transformation;
      return { label, group, unit: transformation ? undefined : unit, ...series, pendingTransformation };
    }),
  );
}

async function applySaved(
  path: string,
  { current, previous }: Vintages,
  options: NowcastOptions,
): Promise<Nowcast | News> {
  const saved = load(new TextDecoder().decode(await readBytes(path)));
  const model = modelOf(saved);
  if (!model)
    throw new DataError("invalid-file", `${path} holds a result of the kind "${saved.kind}", not a factor model.`);
  const target = options.target ?? (saved.kind === "nowcast" ? saved.target : undefined);
  const updated = nowcast(current.length > 0 ? update(model, likeModel(current, model)) : model, {
    ...options,
    target,
  });
  if (previous) return news(await inPrevious(() => update(model, likeModel(previous, model))), updated);
  return current.length > 0 ? news(model, updated) : updated;
}

function toJson(result: Nowcast | News, warnings: readonly string[]): object {
  const { target, period, estimate, standardError, interval, level, unit, peaks, model } =
    result.kind === "news" ? result.nowcast : result;
  const { logLikelihood, converged, iterations, stopReason, names, blocks, omitted, starts, leftOut } = model;
  const fit = {
    logLikelihood,
    converged,
    iterations,
    stopReason,
    series: names,
    blocks,
    omitted,
    leftOut,
    starts,
    peaks,
  };
  const json = { target, period, estimate, standardError, interval, level, unit, ...fit, warnings };
  if (result.kind !== "news") return json;
  const { previous, releases, revisions, reestimation, updated, byRelease, bySeries, byGroup } = result;
  return {
    ...json,
    news: { previous, releases, revisions, reestimation, updated },
    impacts: { byRelease, bySeries, byGroup },
  };
}

async function run(command: Command, paths: string[], options: NowcastOptions): Promise<void> {
  const flags = command.opts<Flags>();
  // A model may be saved over the file that it came from.
  const inputs = [
    ...paths,
    ...(flags.previous ?? []),
    ...given(flags.spec, flags.save === flags.model ? undefined : flags.model),
  ];
  checkOutputFlags(flags, inputs);
  const builtIn = paths.length === 0 && flags.model === undefined;
  const current = builtIn ? builtInFiles("current") : await readFiles(paths, flags);
  const previous = flags.previous
    ? await readFiles(flags.previous, flags)
    : builtIn
      ? builtInFiles("previous")
      : undefined;
  const outcome = await (flags.model === undefined
    ? estimate({ current, previous }, builtIn, flags, options)
    : applySaved(flags.model, { current, previous }, options));

  const warnings = [...[...current, ...(previous ?? [])].flatMap((file) => file.warnings), ...outcome.warnings].map(
    (warning) => spellWarning(warning, command),
  );
  const result = { ...outcome, warnings };
  const notes = builtIn && !flags.previous ? [BUILT_IN_NOTE] : [];
  const written = await writeOutputs(flags, result.kind === "news" ? result.nowcast : result, {
    reported: result,
    notes,
  });
  if (flags.json) printJson(toJson(result, warnings));
  else print(summary({ ...result, warnings: [...warnings, ...notes] }));
  printWritten(written, flags);
}

export function addNowcast(program: Command, method: AnyDescriptor): void {
  const command = commandOf(program, method)
    .argument("[file...]", "data files, joined by calendar; none means the built-in US data")
    .option("--spec <file>", "series, transformations and blocks, in the New York Fed's layout")
    .option("--series <A,B>", "use only these series, and the target", toList);
  const table = optionTableOf(method);
  const chosen = addOptionFlags(command, { ...table, defaults: { ...table.defaults, ...COMMAND_DEFAULTS } });
  const estimation = ["spec", "series", ...Object.keys(table.rules).filter(isOfEstimation)];
  command
    .option("--previous <file...>", "an earlier vintage, to show what moved the nowcast")
    .addOption(new Option("--model <file>", "use a saved model, without estimating").conflicts(estimation))
    .optionsGroup("Output:")
    .option("--json", "print JSON")
    .option("--report <file>", "write an HTML page")
    .option("--out <file>", "write the nowcast as CSV")
    .option("--save <file>", "write the model, for --model");
  addReadingFlags(command).action((paths) => run(command, paths, { ...COMMAND_DEFAULTS, ...chosen() }));
}
