import { count } from "../../core/wording.ts";
import type { Interval } from "../../distributions/normal.ts";
import type { DrawRecord } from "../../resampling/draws.ts";
import {
  coefficientChart,
  drawFacts,
  nullCharts,
  P_VALUE,
  residualChart,
  sampleFact,
  testedTable,
  testTable,
  weightsDetail,
} from "../../view/inference.ts";
import { formatFixed, formatNumber, formatPercent } from "../../view/numbers.ts";
import { intervalColumns } from "../../view/tables.ts";
import type { Chart, Fact, TidyRow, View } from "../../view/view.ts";
import { errorsFact, modelFacts, slopeFacts } from "../covariance-view.ts";
import type { Iv } from "./iv.ts";
import type { IvConfidenceSet } from "./iv-confidence-set.ts";
import type { IvProcedure } from "./iv-inference.ts";
import type { IvTest } from "./iv-test.ts";

const ESTIMATORS = { "2sls": "2SLS", liml: "LIML", fuller: "Fuller" } as const;
const STATISTICS = {
  t: "t",
  "robust-t": "Robust t",
  "corrected-t": "Many-instrument t",
  estimate: "Distance of the estimate",
  "anderson-rubin": "Anderson-Rubin",
  kleibergen: "Kleibergen",
  sargan: "Sargan",
} as const;

/** More instruments than this are counted instead of named. */
const MOST_NAMED = 8;

function strengthFacts({ effectiveF, kleibergenPaap, craggDonald, firstStages }: Iv): Fact[] {
  if (effectiveF) {
    const { statistic, criticalValue } = effectiveF;
    return [
      ["Effective F", `${formatNumber(statistic)} (critical value ${formatFixed(criticalValue, 2)} for a bias of 10%)`],
    ];
  }
  return [
    ...(firstStages.length > 1 ? [["Cragg-Donald F", formatNumber(craggDonald)] as const] : []),
    ...(kleibergenPaap === undefined ? [] : [["Kleibergen-Paap F", formatNumber(kleibergenPaap)] as const]),
  ];
}

/** Says in a table's title whether it follows the fit's covariance, where that is not the classical one. */
function diagnosticsTitle(title: string, { diagnostics, errors }: Iv): string {
  if (errors.method === "classical") return title;
  return `${title} (${diagnostics === "robust" ? "with the covariance of the standard errors" : "classical"})`;
}

export function ivView(fit: Iv): View {
  const { coefficients, level, tests, firstStages } = fit;
  return {
    title: `${ESTIMATORS[fit.estimator]} for ${fit.outcome}`,
    facts: [
      sampleFact(fit.observations, fit.residuals),
      [
        "Instruments",
        fit.instruments.length > MOST_NAMED ? String(fit.instruments.length) : fit.instruments.join(", "),
      ],
      ...modelFacts(fit),
      errorsFact(fit.errors),
      ...(fit.rSquared === undefined ? [] : [["R-squared", formatFixed(fit.rSquared, 4)] as const]),
      ...slopeFacts(fit),
      ["Residual std. error", formatNumber(fit.residualStandardError)],
      ...(fit.estimator === "2sls" ? [] : [["Kappa", formatNumber(fit.kappa, 6)] as const]),
      ...strengthFacts(fit),
    ],
    tables: {
      coefficients: testedTable(coefficients, level),
      "first-stages": {
        title: diagnosticsTitle("First stages", fit),
        columns: [
          { key: "name", label: "Name" },
          { key: "statistic", label: "F", digits: "own" },
          P_VALUE,
          { key: "partialRSquared", label: "Partial R-squared", digits: 4 },
          { key: "concentration", label: "Concentration", digits: "own" },
          { key: "residualCorrelation", label: "Residual correlation", digits: 3 },
        ],
        rows: () => firstStages.map(({ degreesOfFreedom: _, criticalValues: __, ...row }) => row),
      },
      tests: testTable(diagnosticsTitle("Tests", fit), [
        fit.diagnostics === "robust"
          ? ["Valid instruments (Hansen)", tests.hansen]
          : ["Valid instruments (Sargan)", tests.sargan],
        ["No endogeneity (Wu-Hausman)", tests.wuHausman],
      ]),
    },
    charts: {
      coefficients: () => coefficientChart(coefficients, level),
      residuals: () => residualChart(fit.residuals),
    },
    warnings: fit.warnings,
  };
}

function procedureFacts(result: IvProcedure & DrawRecord): Fact[] {
  const { estimator, estimate, standardError, tails } = result;
  return [
    ["Sample", count(result.observations, "row")],
    ...modelFacts(result),
    ...(result.errors ? [errorsFact(result.errors)] : []),
    [`${ESTIMATORS[estimator]} estimate`, `${formatNumber(estimate)} (standard error ${formatNumber(standardError)})`],
    ...drawFacts(result, result.scheme, weightsDetail(result), tails !== "upper" && `${tails} tails`),
  ];
}

function hypothesisOf({ name, value, testedValue, tails }: IvTest): string {
  if (value === undefined) return "the instruments are valid";
  if (typeof value === "number" || value.length === 1) return `${name} = ${value}`;
  const all = `the endogenous coefficients are ${value.join(", ")}`;
  if (tails === "upper") return all;
  return testedValue === undefined ? `${name} is as it would be if ${all}` : `${name} = ${testedValue}`;
}

export function ivTestView(test: IvTest): View {
  return {
    title: `Test that ${hypothesisOf(test)}`,
    facts: procedureFacts(test),
    tables: { test: testTable("Result", [[STATISTICS[test.statisticName], test]]) },
    charts: nullCharts(test),
    warnings: test.warnings,
  };
}

/** The curve is drawn this share of the marks' span beyond them, and on to the next value that was tried. */
const MARGIN = 0.15;
/** That next value is left out if it lies more than this many spans away, since it would squeeze the rest. */
const FARTHEST = 3;

/** Plots the p-value over a range that holds the estimate and every finite end of the set. */
function curveChart({ curve, intervals, estimate, standardError, level, name, statisticName }: IvConfidenceSet): Chart {
  const marks = [
    estimate - 2 * standardError,
    estimate + 2 * standardError,
    ...intervals.flat().filter(Number.isFinite),
  ];
  const [least, most] = [Math.min(...marks), Math.max(...marks)];
  const first = Math.max(curve.findIndex(({ value }) => value >= least - MARGIN * (most - least)) - 1, 0);
  const last = curve.findLastIndex(({ value }) => value <= most + MARGIN * (most - least));
  const shown = curve
    .slice(first, last + 2)
    .filter(({ value }) => value > least - FARTHEST * (most - least) && value < most + FARTHEST * (most - least));
  return {
    type: "curves",
    title: `${STATISTICS[statisticName]} p-value of each coefficient`,
    subtitle: `Shaded: the ${formatPercent(level)} set, where the p-value is above the orange line.`,
    xLabel: name,
    panes: [
      {
        x: shown.map(({ value }) => value),
        y: shown.map(({ pValue }) => pValue),
        threshold: 1 - level,
        shaded: intervals,
      },
    ],
  };
}

export function ivConfidenceSetView(set: IvConfidenceSet): View {
  const pieces = (method: string, intervals: readonly Interval[]): TidyRow[] =>
    intervals.length === 0
      ? [{ method: `${method} (empty)` }]
      : intervals.map(([lower, upper]) => ({ method, lower, upper }));
  return {
    title: `${STATISTICS[set.statisticName]} confidence set for ${set.name}`,
    facts: procedureFacts(set),
    tables: {
      intervals: {
        title: "Intervals",
        columns: [{ key: "method", label: "Method" }, ...intervalColumns(set.level).slice(2)],
        rows: () => [
          ...(set.draws > 0 ? pieces("bootstrap", set.intervals) : []),
          ...(set.varianceInterval ? pieces("bootstrap variance", [set.varianceInterval]) : []),
          ...pieces("asymptotic", set.asymptoticIntervals),
        ],
      },
      curve: {
        title: "Values tried",
        columns: [{ key: "value", label: "Value", digits: "own" }, P_VALUE],
        rows: () => [...set.curve],
        shown: 0,
      },
    },
    charts: { curve: () => curveChart(set) },
    warnings: set.warnings,
  };
}
