import { namesOf } from "../data/panel.ts";
import type { Coefficient } from "../distributions/coefficient.ts";
import { sampleFact, testedTable, testTable } from "../view/inference.ts";
import type { Chart, Fact, ResultTable, View } from "../view/view.ts";
import type { Dynamics, SystemTests } from "./dynamics.ts";
import type { Equation } from "./var/vector-autoregression.ts";

export const SHOWN_COEFFICIENTS = 60;

export function lagsFact({ lags, lagSelection }: Pick<Dynamics, "lags" | "lagSelection">): Fact {
  const choices = Object.entries(lagSelection?.selected ?? {}).map(([name, order]) => `${name.toUpperCase()} ${order}`);
  return ["Lags in levels", lagSelection ? `${lags} (${choices.join(", ")})` : String(lags)];
}

export function modelFacts(fit: Dynamics): Fact[] {
  const terms = [
    fit.deterministic,
    fit.seasons && `${fit.seasons} seasons`,
    ...(fit.exogenous ? namesOf(fit.exogenous) : []),
  ];
  return [
    sampleFact(fit.observations, fit.residuals.series[0]),
    lagsFact(fit),
    ["Terms", terms.filter(Boolean).join(", ")],
  ];
}

/** Joins the groups' tables of coefficients into one, whose first column names the group. */
export function groupedTable<Kind extends Coefficient>(
  key: "equation" | "relation",
  groups: readonly { readonly name: string; readonly coefficients: readonly Kind[] }[],
  tableOf: (coefficients: readonly Kind[]) => ResultTable,
  title: string,
): ResultTable {
  return {
    title,
    columns: [{ key, label: key === "equation" ? "Equation" : "Relation" }, ...tableOf([]).columns],
    rows: () =>
      groups.flatMap(({ name, coefficients }) =>
        tableOf(coefficients)
          .rows()
          .map((row) => ({ [key]: name, ...row })),
      ),
    shown: SHOWN_COEFFICIENTS,
  };
}

export function equationsTable(equations: readonly Equation[], level: number, title = "Coefficients"): ResultTable {
  return groupedTable("equation", equations, (coefficients) => testedTable(coefficients, level), title);
}

export function residualTests({ portmanteau, normality }: SystemTests): ResultTable {
  return testTable("Residual tests", [
    ["No autocorrelation (portmanteau)", portmanteau],
    ["Normality (Jarque-Bera)", normality],
  ]);
}

export function residualsChart({ residuals }: Dynamics): Chart {
  return {
    type: "time",
    title: "Residuals",
    panes: residuals.series.map((observed) => ({ title: observed.name, observed })),
  };
}

export function lagTable({ lagSelection }: Dynamics): View["tables"] {
  if (!lagSelection) return {};
  const { aic, bic, hq, fpe } = lagSelection.criteria;
  const columns = [
    { key: "lags", label: "Lags" },
    ...["aic", "bic", "hq", "fpe"].map((key) => ({ key, label: key.toUpperCase(), digits: 4 })),
  ];
  return {
    lags: {
      title: "Information criteria",
      columns,
      rows: () => aic.map((value, lags) => ({ lags, aic: value, bic: bic[lags], hq: hq[lags], fpe: fpe[lags] })),
      shown: 0,
    },
  };
}
