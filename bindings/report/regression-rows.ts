// The rows of a regression table, before any format is chosen.
import { OptionError } from "../core/errors.ts";
import { phrase, theOption } from "../core/phrase.ts";
import { grouped, quote, suggest } from "../core/wording.ts";
import { decimalsFor, formatFixed, formatNumber } from "../view/numbers.ts";
import { type Estimate, type Model, STATISTICS, type Statistic } from "./regression-models.ts";

/** A number that is aligned on its decimal point. */
export interface Figure {
  readonly number: string;
  readonly stars?: number;
  readonly inParentheses?: boolean;
}

/** Text is centered. */
export type Cell = Figure | string;

export interface Row {
  readonly label: string;
  /** One for each model. */
  readonly cells: readonly Cell[];
}

export interface Table {
  readonly header: readonly Row[];
  /** The groups of rows that lie between rules. */
  readonly sections: readonly (readonly Row[])[];
  readonly notes: readonly string[];
}

/** What the table shows, with every default settled. */
export interface Selection {
  readonly coefficients: readonly string[];
  readonly statistics: readonly Statistic[];
  readonly labelOf: (name: string) => string;
  /** A p-value earns a star for each of these that it is below. */
  readonly thresholds: readonly number[];
  readonly digits?: number;
}

const USUAL_DECIMALS = 3;
/** By default the decimals grow until a standard error has this many significant digits. */
const SIGNIFICANT_DIGITS = 2;
/** A standard error below this share of its estimate is the rounding error of an exact fit, and adds no decimals. */
const NEGLIGIBLE_SHARE = 1e-10;

export function distinct<Value>(values: readonly Value[]): Value[] {
  return [...new Set(values)];
}

/** The coefficients in the order in which they first appear, with the constant last. */
export function namesIn(models: readonly Model[]): string[] {
  const names = distinct(models.flatMap(({ coefficients }) => coefficients.map(({ name }) => name)));
  return names.sort((a, b) => Number(a === "constant") - Number(b === "constant"));
}

export function unknownName(option: string, name: string, known: readonly string[]): OptionError {
  return new OptionError(
    "invalid-option",
    phrase`regressionTable: ${theOption(option)} has ${quote(name)}, which is in none of the models. ${suggest(name, known)}`,
  );
}

/** The coefficients that the names stand for. The name of a column of categories stands for all its dummies. */
export function matching(option: string, given: readonly string[], names: readonly string[]): string[] {
  return distinct(
    given.flatMap((name) => {
      const found = names.includes(name) ? [name] : names.filter((other) => other.startsWith(`${name}=`));
      if (found.length === 0) throw unknownName(option, name, names);
      return found;
    }),
  );
}

/** The sample and the usual measures of fit. The likelihood or the residual error is added for a model that has no R-squared. */
export function defaultStatistics(models: readonly Model[]): Statistic[] {
  const usual: Statistic[] = [
    "observations",
    "units",
    "droppedUnits",
    "rSquared",
    "adjustedRSquared",
    "withinRSquared",
    "firstStageF",
    "penalty",
  ];
  const measures: Statistic[] = ["rSquared", "logLikelihood", "residualStandardError"];
  const best = models.map(({ statistics }) => measures.find((name) => statistics[name] !== undefined));
  return (Object.keys(STATISTICS) as Statistic[]).filter((name) => usual.includes(name) || best.includes(name));
}

/** Undefined stands for a power of ten. */
function decimalsOf({ estimate, standardError = 0 }: Estimate): number | undefined {
  const size = standardError > NEGLIGIBLE_SHARE * Math.abs(estimate) ? standardError : estimate;
  const needed = decimalsFor(size, SIGNIFICANT_DIGITS);
  return needed === undefined ? undefined : Math.max(needed, USUAL_DECIMALS);
}

/** The estimate and, below it, the standard error. */
function cellsOf(coefficient: Estimate | undefined, { digits, thresholds }: Selection): [Cell, Cell] {
  if (!coefficient) return ["", ""];
  const { estimate, standardError, pValue = 1 } = coefficient;
  const decimals = digits ?? decimalsOf(coefficient);
  // A bare zero tells a regressor that a penalty left out from one whose estimate is rounded to zero.
  const number = estimate === 0 && standardError === undefined ? "0" : formatFixed(estimate, decimals);
  const error = formatFixed(standardError ?? Number.NaN, decimals);
  return [
    { number, stars: thresholds.filter((threshold) => pValue < threshold).length },
    error && { number: error, inParentheses: true },
  ];
}

function filled(rows: readonly Row[]): Row[] {
  return rows.filter(({ cells }) => cells.some((cell) => cell !== ""));
}

function coefficientRows(models: readonly Model[], selection: Selection): Row[] {
  const byName = models.map(({ coefficients }) => new Map(coefficients.map((one) => [one.name, one])));
  return selection.coefficients.flatMap((name) => {
    const pairs = byName.map((coefficients) => cellsOf(coefficients.get(name), selection));
    return filled([
      { label: selection.labelOf(name), cells: pairs.map(([estimate]) => estimate) },
      { label: "", cells: pairs.map(([, error]) => error) },
    ]);
  });
}

/** A model's effects of the `other` sort may be the same ones under another name, so its cell is then left empty. */
function effectRows(
  models: readonly Model[],
  [sort, other]: readonly ("fixedEffects" | "panelEffects")[],
  { labelOf }: Selection,
): Row[] {
  return distinct(models.flatMap((model) => model[sort])).map((name) => ({
    label: `${labelOf(name)} fixed effects`,
    cells: models.map((model) => (model[sort].includes(name) ? "Yes" : model[other].length > 0 ? "" : "No")),
  }));
}

function methodRows(models: readonly Model[], selection: Selection): Row[] {
  const estimators = models.map(({ estimator = "" }) => estimator);
  return filled([
    ...effectRows(models, ["fixedEffects", "panelEffects"], selection),
    ...effectRows(models, ["panelEffects", "fixedEffects"], selection),
    ...(estimators.every((name) => name === "OLS") ? [] : [{ label: "Estimator", cells: estimators }]),
    { label: "Weights", cells: models.map(({ rowWeights }) => (rowWeights ? selection.labelOf(rowWeights) : "")) },
    { label: "Standard errors", cells: models.map(({ errors = "" }) => errors) },
  ]);
}

function statisticCell(name: Statistic, value: number | undefined, digits: number | undefined): Cell {
  if (value === undefined || Number.isNaN(value)) return "";
  if (name === "observations" || name === "units" || name === "droppedUnits") return grouped(value);
  // These two are in the outcome's units, so a fixed number of decimals could show nothing of them.
  if (digits === undefined && (name === "penalty" || name === "residualStandardError"))
    return { number: formatNumber(value) };
  return { number: formatFixed(value, digits ?? (name.endsWith("Squared") ? USUAL_DECIMALS : 1)) };
}

export function toRows(models: readonly Model[], selection: Selection): Omit<Table, "notes"> {
  const { labelOf, digits } = selection;
  const statisticRows = selection.statistics.map((name) => ({
    label: STATISTICS[name],
    cells: models.map(({ statistics }) => statisticCell(name, statistics[name], digits)),
  }));
  const sections = [coefficientRows(models, selection), [...methodRows(models, selection), ...filled(statisticRows)]];
  return {
    header: [
      { label: "", cells: models.map(({ title }) => title) },
      ...filled([{ label: "", cells: models.map(({ outcome }) => (outcome ? labelOf(outcome) : "")) }]),
    ],
    sections: sections.filter((rows) => rows.length > 0),
  };
}
