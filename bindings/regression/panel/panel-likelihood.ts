// Hands a design of `nonlinearPanel` to the kernel, and says why it has no estimates if it has none.
import { type Family, PanelPart } from "../../../assembly/regression/panel/kinds.ts";
import { DataError, type EconwasmError, NumericalError } from "../../core/errors.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote, quoteList } from "../../core/wording.ts";
import { denseOfVariables } from "../../data/sample.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import type { LongFormOptions } from "./long-panel.ts";
import { dummiesOf, type PanelDesign, withoutDummies } from "./panel-design.ts";

export interface FittedDesign {
  /** The design as it was fitted, with no redundant dummy. */
  readonly design: PanelDesign;
  readonly problem: Parameters<Kernels["fitNonlinearPanel"]>[0];
  readonly fit: ReturnType<Kernels["fitNonlinearPanel"]>;
}

export function fitDesign(design: PanelDesign, family: Family, jackknife: boolean): FittedDesign {
  const { y, starts, balanced, dummyPeriods } = design;
  const regressors = denseOfVariables([...dummiesOf(design), ...design.regressors], y.length);
  const model = { family, regressors, outcome: y, starts, balanced, dummies: dummyPeriods.length };
  const problem = { model, jackknife };
  const fit = engine.run((kernels) => kernels.fitNonlinearPanel(problem));
  if (fit.redundantDummies.length === 0) return { design, problem, fit };
  return fitDesign(withoutDummies(design, fit.redundantDummies), family, jackknife);
}

export function quoteRegressors({ regressors }: PanelDesign, positions: Int32Array): string {
  return quoteList(Array.from(positions, (j) => regressors[j].name));
}

function describePart({ periods, balanced }: PanelDesign, part: PanelPart): string {
  const isFirst = part === PanelPart.BeforeEarlyCut || part === PanelPart.BeforeLateCut;
  if (!balanced)
    return part === PanelPart.Whole ? "the panel" : `the ${isFirst ? "first" : "second"} half of each unit's periods`;
  const cut = part === PanelPart.Whole ? 0 : (periods.length + Number(part >= PanelPart.BeforeLateCut)) >> 1;
  const own = isFirst ? periods.slice(0, cut) : periods.slice(cut);
  return `the periods ${quote(own[0])} to ${quote(own[own.length - 1])}`;
}

/** The error to throw if the kernel has no estimates. */
export function fitError(
  { fit, design }: FittedDesign,
  { outcome, period }: LongFormOptions,
): EconwasmError | undefined {
  if (!fit.identified) {
    const effects = design.effectPeriods.length > 0 ? "unit and period effects" : "unit effects";
    return new DataError(
      "collinear",
      `Once the ${effects} are taken out, ${quoteRegressors(design, fit.confounded)} cannot be told apart or from zero. Leave one out.`,
    );
  }
  if (!fit.failed) return undefined;
  const yearly = `factor(${period})`;
  const advice = design.regressors.some(({ name }) => name.startsWith(`${yearly}=`))
    ? phrase`In place of ${quote(yearly)}, use ${theOption("periodEffects")}, which allows for periods with few rows.`
    : "Use fewer regressors, or more units.";
  return new NumericalError(
    "no-convergence",
    phrase`The likelihood of ${describePart(design, fit.failedPart)} has no maximum: some regressors predict ${quote(outcome)} perfectly. ${advice}`,
  );
}
