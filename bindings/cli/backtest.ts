import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { type Command, InvalidArgumentError, Option } from "commander";
import { OptionError } from "../core/errors.ts";
import type { Panel } from "../data/panel.ts";
import type { BacktestOptions } from "../evaluation/backtest/backtest.ts";
import type { BacktestModel } from "../evaluation/backtest/backtest-models.ts";
import type { ReadOptions } from "../io/options.ts";
import { addReadingFlags, toList, toNumber } from "./flags.ts";
import { addOutputFlags, checkOutputFlags, given, type OutputFlags, present } from "./outputs.ts";
import { builtInFiles, readFiles, selectVintage, specOf } from "./vintage.ts";
import { addWorkFlags, checkWorkFlags, type WorkFlags, withPool } from "./workers.ts";

interface Flags extends ReadOptions, OutputFlags, WorkFlags, Omit<BacktestOptions, "models" | "vintages"> {
  readonly spec?: string;
  readonly series?: string[];
  readonly models?: string[];
  readonly module?: string[];
  readonly factors?: number;
  readonly lags?: number;
  readonly vintage?: [date: string, paths: string[]][];
}

function toLags(text: string): number | Record<string, number> {
  if (!text.includes("=")) return toNumber(text);
  return Object.fromEntries(
    toList(text).map((pair) => [pair.slice(0, pair.lastIndexOf("=")), toNumber(pair.slice(pair.lastIndexOf("=") + 1))]),
  );
}

function toVintage(text: string, earlier: NonNullable<Flags["vintage"]> = []): Flags["vintage"] {
  const at = text.indexOf("=");
  if (at < 0 || earlier.some(([date]) => date === text.slice(0, at)))
    throw new InvalidArgumentError("It must be like 2016-06-29=a.csv,b.csv, once for each date.");
  return [...earlier, [text.slice(0, at), toList(text.slice(at + 1))]];
}

function modelsOf({ models, module = [], factors, lags }: Flags, data: Panel): Record<string, BacktestModel> {
  const names = models ?? (data.series.length > 1 ? ["factor", "bridge"] : ["mean"]);
  if ((factors ?? lags) !== undefined && !names.includes("factor"))
    throw new OptionError(
      "invalid-option",
      "--factors and --lags are for the factor model, which is not among --models.",
    );
  return Object.fromEntries([
    ...names.map((name) => [name, name === "factor" ? { model: name, factors, lags } : name]),
    ...module.map((path) => [basename(path), { module: pathToFileURL(path) }]),
  ]);
}

async function run(paths: string[], flags: Flags, command: Command): Promise<void> {
  checkWorkFlags(flags);
  checkOutputFlags(flags, [
    ...paths,
    ...given(flags.spec),
    ...(flags.module ?? []),
    ...(flags.vintage ?? []).flatMap(([, own]) => own),
  ]);
  const files = paths.length > 0 ? await readFiles(paths, flags) : builtInFiles("current");
  const selection = { spec: await specOf(flags.spec, paths.length === 0), series: flags.series, alone: true };
  const { data, target } = selectVintage(files, { ...selection, target: flags.target });
  const vintages: [string, Panel][] = [];
  for (const [date, own] of flags.vintage ?? [])
    vintages.push([date, selectVintage(await readFiles(own, flags), { ...selection, target }).data]);
  const [from, to, sampleFrom] = [flags.from, flags.to, flags.sampleFrom].map((period) =>
    period === undefined || data.series[0].calendar ? period : Number(period),
  );
  const { ahead, publicationLags, asOf, window, refitEvery, benchmark, combinations, release, level, seed } = flags;
  const options: BacktestOptions = {
    ...{
      target,
      from,
      to,
      sampleFrom,
      ahead,
      publicationLags,
      asOf,
      window,
      refitEvery,
      benchmark,
      combinations,
      release,
      level,
      seed,
    },
    models: modelsOf(flags, data),
    vintages: flags.vintage && Object.fromEntries(vintages),
    annualize: true,
  };
  const result = await withPool(flags, (pool, control) => pool.backtest(data, { ...options, ...control }));
  await present(
    command,
    result,
    files.flatMap((file) => file.warnings),
  );
}

export function addBacktest(program: Command): void {
  const command = program
    .command("backtest")
    .description("the track record of nowcasts, from what was known at each past date")
    .argument("[file...]", "data files, joined by calendar; none means the built-in US data")
    .option("--spec <file>", "series, transformations and blocks, in the New York Fed's layout")
    .option("--target <name>", "the series to forecast (default: the only quarterly one, or GDPC1)")
    .option("--series <A,B>", "use only these series, and the target", toList)
    .option("--from <period>", "the first period to forecast (default: halfway)")
    .option("--to <period>", "the last")
    .option("--ahead <n>", "the target's periods past the current one (default: 1)", toNumber)
    .optionsGroup("Models:")
    .option(
      "--models <A,B>",
      "of factor, bridge, u-midas, ar, mean, var, structural, bsts (default: factor,bridge)",
      toList,
    )
    .option("--module <file...>", "models of your own, as default exports")
    .option("--benchmark <name>", "(default: ar)")
    .option("--combinations <A,B>", "of mean, median, inverse-mse", toList)
    .option("--factors <n>", "of the factor model", toNumber)
    .option("--lags <n>", "of its VAR", toNumber)
    .option("--refit-every <n>", "origins between its estimations (default: 1)", toNumber)
    .option("--level <p>", "the coverage of intervals (default: 0.95)", toNumber)
    .option("--seed <n>", "for models that draw", toNumber)
    .optionsGroup("What was known:")
    .option("--publication-lags <lags>", "one number, or like GDPC1=1,PAYEMS=1 (default: from the ragged edge)", toLags)
    .option("--as-of <period>", "when the data were downloaded")
    .option("--vintage <date=files>", "a real vintage, like 2016-06-29=a.csv; may be repeated", toVintage)
    .addOption(new Option("--release <which>", "to score against (default: latest)").choices(["latest", "first"]))
    .option("--window <n>", "roll a window of this many periods (default: expand)", toNumber)
    .option("--sample-from <period>", "where the samples start");
  addReadingFlags(addWorkFlags(addOutputFlags(command))).action(run);
}
