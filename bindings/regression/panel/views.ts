import { count, grouped } from "../../core/wording.ts";
import { coefficientChart, drawCharts, drawFacts, testedTable, weightsDetail } from "../../view/inference.ts";
import { likelihoodFact } from "../../view/tables.ts";
import type { Column, Fact, ResultTable, View } from "../../view/view.ts";
import type { DynamicPanel } from "./dynamic-panel.ts";
import type { FixedEffect } from "./long-panel.ts";
import type { NonlinearPanel } from "./nonlinear-panel.ts";

const ESTIMATE: Column = { key: "estimate", label: "Estimate" };

function sampleFacts({ units, periods, sample }: DynamicPanel | NonlinearPanel): Fact[] {
  const size: Fact = ["Sample", `${count(units, "unit")}, ${count(periods, "period")}`];
  if (!sample) return [size];
  const { observations, shortest, longest, rowsLeftOut } = sample;
  const each = shortest < longest ? `${shortest} to ${longest}` : longest;
  const causes = [
    [rowsLeftOut.lags, "to lags"],
    [rowsLeftOut.gaps, "to gaps"],
    [rowsLeftOut.missing, "to missing values"],
    [rowsLeftOut.shortUnits, "in short units"],
  ] as const;
  const lost = causes.flatMap(([rows, cause]) => (rows > 0 ? [`${grouped(rows)} ${cause}`] : []));
  return [
    size,
    ["Rows", `${grouped(observations)}, ${each} in each unit`],
    ...(lost.length > 0 ? [["Rows lost", lost.join(", ")] as const] : []),
  ];
}

function effectTable(effects: readonly FixedEffect[]): ResultTable {
  return {
    title: "Fixed effects",
    columns: [{ key: "unit", label: "Unit" }, ESTIMATE],
    rows: () => effects.map((effect) => ({ ...effect })),
    shown: 0,
  };
}

export function dynamicPanelView(fit: DynamicPanel): View {
  const { coefficients, level, estimates } = fit;
  const rows = [
    { estimator: "Within", estimate: estimates.within },
    { estimator: "Corrected (Hahn-Kuersteiner)", estimate: estimates.corrected },
    { estimator: "Corrected by the bootstrap", estimate: estimates.bootstrapCorrected },
  ];
  return {
    title: `Panel autoregression of ${fit.outcome}, with fixed effects`,
    facts: [
      ...sampleFacts(fit),
      ["Estimator", fit.estimator],
      ...drawFacts(fit, fit.scheme, weightsDetail(fit), fit.interval),
    ],
    tables: {
      coefficients: testedTable(coefficients, level),
      estimates: {
        title: "Estimators",
        columns: [{ key: "estimator", label: "Estimator" }, ESTIMATE],
        rows: () => rows.filter(({ estimate }) => estimate !== undefined),
      },
      "fixed-effects": effectTable(fit.fixedEffects),
    },
    charts: {
      ...drawCharts(coefficients, [fit.replicates], level),
      coefficients: () => coefficientChart(coefficients, level),
    },
    warnings: fit.warnings,
  };
}

export function nonlinearPanelView(fit: NonlinearPanel): View {
  const { coefficients, level, periodEffects, droppedUnits } = fit;
  const jackknife = fit.estimator === "jackknife";
  return {
    title: `Panel ${fit.family === "gaussian" ? "regression" : fit.family} for ${fit.outcome}, with ${periodEffects ? "unit and period" : "fixed"} effects`,
    facts: [
      ...sampleFacts(fit),
      ...(droppedUnits > 0
        ? [["Left out", `${count(droppedUnits, "unit")} whose outcome never changes`] as const]
        : []),
      ...drawFacts(fit, "whole units", fit.interval),
      likelihoodFact(fit.logLikelihood),
    ],
    tables: {
      coefficients: testedTable(coefficients, level, jackknife ? "Half-panel jackknife" : "Maximum likelihood"),
      "maximum-likelihood": {
        ...testedTable(fit.maximumLikelihood, level, "Maximum likelihood, not corrected"),
        shown: jackknife ? undefined : 0,
      },
      "fixed-effects": effectTable(fit.fixedEffects),
      ...(periodEffects && {
        "period-effects": {
          title: "Period effects",
          columns: [{ key: "period", label: "Period" }, ESTIMATE],
          rows: () => [...periodEffects],
          shown: 0,
        },
      }),
    },
    charts: {
      coefficients: () => coefficientChart(coefficients, level),
      ...drawCharts(coefficients, fit.replicates, level),
    },
    warnings: fit.warnings,
  };
}
