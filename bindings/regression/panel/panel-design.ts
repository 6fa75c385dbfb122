// The outcome and the regressors of `nonlinearPanel`: lags, period dummies and the terms that the user names.
import { DataError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { quote, quoteList } from "../../core/wording.ts";
import { checkDistinct, numericVariable, type Variable } from "../../data/sample.ts";
import { variablesOfTerms } from "../../data/term-design.ts";
import { columnOfTerm, termAtRows } from "../../data/term-table.ts";
import type { LongPanel } from "./long-panel.ts";
import { changesWithin, type RowNeeds, type UsableRows, usableRows, valuesInUse } from "./usable-rows.ts";

/** Each variable has a value for each row in use. */
export interface PanelDesign extends UsableRows {
  readonly y: Float64Array;
  /** The positions of the periods that have an effect: none, or all that tell something about the slopes. */
  readonly effectPeriods: readonly number[];
  /** The positions of the periods that have a dummy. The effect of any other is zero. */
  readonly dummyPeriods: readonly number[];
  /** The lags of the outcome, and then the other regressors. */
  readonly regressors: readonly Variable[];
}

export interface DesignNeeds extends RowNeeds {
  readonly binary: boolean;
  readonly periodEffects: boolean;
}

/** Whether the outcome's own past is among the regressors, by `lags` or by a term such as `lag(y)`. */
export function isDynamic({ terms: [outcome, ...others] }: LongPanel, lags: number): boolean {
  const readsOutcome = (columns: readonly string[]): boolean => columns.some((name) => outcome.columns.includes(name));
  return lags > 0 || others.some(({ hasLags, columns }) => hasLags && readsOutcome(columns));
}

function checkBinary({ units, periods, starts, rowPeriods }: LongPanel, { name, values }: Variable): void {
  const row = values.findIndex((value) => value !== 0 && value !== 1 && !Number.isNaN(value));
  if (row < 0) return;
  const unit = starts.findIndex((start) => start > row) - 1;
  const where = `unit ${quote(units[unit])} in period ${quote(periods[rowPeriods[row]])}`;
  throw new DataError(
    "invalid-number",
    `${quote(name)} is ${values[row]} for ${where}, but a binary outcome must be 0 or 1.`,
  );
}

/** Of the periods' rows in the units that carry information, counts all and those with the outcome 1. */
function tallyPeriods(y: Float64Array, used: UsableRows, binary: boolean): { all: Int32Array; ones: Int32Array } {
  const [all, ones] = [new Int32Array(used.periods.length), new Int32Array(used.periods.length)];
  for (let i = 0; i < used.units.length; i++) {
    if (binary && !changesWithin(y, used, i)) continue;
    for (let at = used.starts[i]; at < used.starts[i + 1]; at++) {
      all[used.rowPeriods[at]]++;
      if (y[at] === 1) ones[used.rowPeriods[at]]++;
    }
  }
  return { all, ones };
}

function periodsWithEffects(
  y: Float64Array,
  used: UsableRows,
  binary: boolean,
): { positions: number[]; warnings: string[] } {
  const { all, ones } = tallyPeriods(y, used, binary);
  const positions = [...all.keys()].filter((t) => all[t] > 0);
  const certain = used.periods.filter((_, t) => binary && all[t] > 0 && ones[t] % all[t] === 0);
  const warning = `The units that change all have the same outcome in ${quoteList(certain)}. Such a period adds nothing to the coefficients, and its effect is infinite, whatever is shown.`;
  return { positions, warnings: certain.length > 0 ? [warning] : [] };
}

export function toPanelDesign(method: string, panel: LongPanel, needs: DesignNeeds): PanelDesign {
  const { lags, binary, periodEffects } = needs;
  const used = usableRows(method, panel, needs);
  const [outcomeTerm, ...terms] = panel.terms;
  const outcome = numericVariable(columnOfTerm(outcomeTerm));
  const regressors = [
    ...Array.from({ length: lags }, (_, j) => ({
      name: `lag${j + 1}`,
      values: valuesInUse(outcome.values, used, j + 1),
    })),
    // The unit effects span a constant.
    ...variablesOfTerms(
      terms.map((term) => termAtRows(term, used.rows)),
      { spansConstant: true },
    ),
  ];
  if (binary) checkBinary(panel, outcome);
  checkDistinct(
    method,
    regressors.map(({ name }) => name),
  );
  const y = valuesInUse(outcome.values, used);
  if (!used.units.some((_, i) => changesWithin(y, used, i)))
    throw new DataError("constant-series", `${quote(outcome.name)} does not change within any unit.`);
  const { positions, warnings } = periodEffects ? periodsWithEffects(y, used, binary) : { positions: [], warnings: [] };
  const dummyPeriods = positions.slice(1);
  checkCells(y.length * dummyPeriods.length, "The period dummies");
  return { ...used, y, effectPeriods: positions, dummyPeriods, regressors, warnings: [...warnings, ...used.warnings] };
}

export function dummiesOf({ periods, rowPeriods, dummyPeriods }: PanelDesign): Variable[] {
  return dummyPeriods.map((t) => ({
    name: periods[t],
    values: new Float64Array(rowPeriods.length).map((_, at) => Number(rowPeriods[at] === t)),
  }));
}

/** Leaves out the dummies at these positions, which the unit effects and the other dummies span. */
export function withoutDummies(design: PanelDesign, positions: Int32Array): PanelDesign {
  const names = Array.from(positions, (j) => design.periods[design.dummyPeriods[j]]);
  const warning = `No unit links some periods to the first, so their effects are measured from ${quoteList(names)}.`;
  const dummyPeriods = design.dummyPeriods.filter((_, j) => !positions.includes(j));
  return { ...design, dummyPeriods, warnings: [...design.warnings, warning] };
}
