import { namesOf } from "../../data/panel.ts";
import { P_VALUE } from "../../view/inference.ts";
import { formatPercent } from "../../view/numbers.ts";
import {
  coefficientTable,
  convergenceFact,
  likelihoodFact,
  matrixTable,
  normalBand,
  pathPanes,
  pathTable,
  seriesTable,
  spanOf,
} from "../../view/tables.ts";
import type { ResultTable, View } from "../../view/view.ts";
import { omittedTable } from "../dynamic-factor/model-view.ts";
import type { CoincidentIndex } from "./coincident-index.ts";

export function coincidentIndexView(fit: CoincidentIndex): View {
  const { index, indices, monthly, orders, level, stockWatson, omitted } = fit;
  const names = namesOf(indices);
  const orderTable: ResultTable | undefined = orders && {
    title: "Orders",
    columns: [
      { key: "lags", label: "Lags" },
      { key: "errorLags", label: "Error lags" },
      { key: "logLikelihood", label: "Log-likelihood", digits: 2 },
      { key: "aic", label: "AIC", digits: 4 },
      { key: "bic", label: "BIC", digits: 4 },
      P_VALUE,
    ],
    rows: () => orders.map(({ test, ...order }) => ({ ...order, pValue: test?.pValue })),
    shown: 0,
  };
  return {
    title: "Coincident index",
    facts: [
      ["Sample", spanOf(index)],
      ["Unit", `the growth of ${fit.standardizedLoadings[0].name}`],
      ["Lags", `${fit.lags} of the factor, ${fit.errorLags} of the errors`],
      likelihoodFact(fit.logLikelihood),
      convergenceFact(fit),
    ],
    tables: {
      indices: pathTable("Indices", indices),
      coefficients: coefficientTable(fit.coefficients, level),
      ...(stockWatson && {
        "stock-watson": {
          ...coefficientTable(stockWatson.coefficients, level),
          title: "The Stock-Watson model",
          shown: 0,
        },
      }),
      ...(omitted && { omitted: omittedTable(omitted) }),
      ...(monthly && {
        monthly: {
          ...seriesTable(`Monthly growth of ${monthly.growth.name}`, monthly.growth, monthly.standardErrors),
          shown: 0,
        },
      }),
      moments: {
        title: "Monthly growth of the indices, in percent",
        columns: [
          { key: "name", label: "Index" },
          ...Object.entries({ mean: "Mean", deviation: "Std. dev.", least: "Least", most: "Most" }).map(
            ([key, label]) => ({ key, label, digits: 2 }),
          ),
        ],
        rows: () => [...fit.moments],
      },
      correlations: { ...matrixTable("Correlations of their growth", names, names, fit.correlations), shown: 0 },
      "turning-points": {
        title: "Turning points",
        columns: Object.entries({
          index: "Index",
          type: "Type",
          reference: "Reference",
          period: "Period",
          lag: "Months later",
        }).map(([key, label]) => ({ key, label })),
        rows: () => fit.turningPoints.map((point) => ({ ...point })),
        shown: 0,
      },
      ...(orderTable && { orders: orderTable }),
    },
    charts: {
      index: () => ({ type: "time", title: "Coincident index", panes: [{ estimate: index }], shadesRecessions: true }),
      ...(monthly && {
        monthly: () => ({
          type: "time" as const,
          title: `Monthly growth of ${monthly.growth.name}, in percent`,
          subtitle: `With ${formatPercent(level)} intervals.`,
          panes: [{ estimate: monthly.growth, bands: [normalBand(monthly.growth, monthly.standardErrors, level)] }],
          shadesRecessions: true,
        }),
      }),
      indices: () => ({
        type: "time",
        title: "Indices",
        panes: pathPanes(indices, undefined, 0),
        shadesRecessions: true,
      }),
    },
    warnings: fit.warnings,
  };
}
