// Fitted models of several series.
import type { ErrorCorrection } from "../../cointegration/error-correction.ts";
import type { PenalizedRank } from "../../cointegration/penalized-rank.ts";
import type { SparseVecm } from "../../cointegration/sparse-vecm.ts";
import type { Vecm } from "../../cointegration/vecm.ts";
import { count } from "../../core/wording.ts";
import { namesOf } from "../../data/panel.ts";
import type { Coefficient } from "../../distributions/coefficient.ts";
import type { Dynamics, SystemTests } from "../../timeseries/dynamics.ts";
import type { Equation, VectorAutoregression } from "../../timeseries/vector-autoregression.ts";
import { formatFixed, formatNumber } from "../numbers.ts";
import type { Chart, Fact, ResultTable, View } from "../view.ts";
import { drawFacts, P_VALUE, testedTable, testTable } from "./inference.ts";
import { sampleFact } from "./regression.ts";
import { coefficientTable, convergenceFact, likelihoodFact, matrixTable, pathTable } from "./shared.ts";

const SHOWN_COEFFICIENTS = 60;

export function lagsFact({ lags, lagSelection }: Pick<Dynamics, "lags" | "lagSelection">): Fact {
  const choices = Object.entries(lagSelection?.selected ?? {}).map(([name, order]) => `${name.toUpperCase()} ${order}`);
  return ["Lags in levels", lagSelection ? `${lags} (${choices.join(", ")})` : String(lags)];
}

function modelFacts(fit: Dynamics): Fact[] {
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

/** The tables of each group, one after another, with the group's name in a first column. */
function groupedTable<Kind extends Coefficient>(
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

function equationsTable(equations: readonly Equation[], level: number, title = "Coefficients"): ResultTable {
  return groupedTable("equation", equations, (coefficients) => testedTable(coefficients, level), title);
}

function residualTests({ portmanteau, normality }: SystemTests): ResultTable {
  return testTable("Residual tests", [
    ["No autocorrelation (portmanteau)", portmanteau],
    ["Normality (Jarque-Bera)", normality],
  ]);
}

function residualsChart({ residuals }: Dynamics): Chart {
  return {
    type: "time",
    title: "Residuals",
    panes: residuals.series.map((observed) => ({ title: observed.name, observed })),
  };
}

function lagTable({ lagSelection }: Dynamics): View["tables"] {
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

export function vectorAutoregressionView(fit: VectorAutoregression): View {
  return {
    title: "Vector autoregression",
    facts: [...modelFacts(fit), likelihoodFact(fit.logLikelihood), ["Largest root", formatFixed(fit.roots[0], 4)]],
    tables: {
      coefficients: equationsTable(fit.equations, fit.level),
      granger: testTable(
        "Granger tests (F)",
        fit.granger.map((test) => [`${test.name} predicts no other series`, test]),
      ),
      tests: residualTests(fit.tests),
      ...lagTable(fit),
      residuals: pathTable("Residuals", fit.residuals),
    },
    charts: { residuals: () => residualsChart(fit) },
    warnings: fit.warnings,
  };
}

function correctionFacts(fit: ErrorCorrection): Fact[] {
  return [["Rank", String(fit.rank)], ...modelFacts(fit), ["Largest other root", formatFixed(fit.largestRoot, 4)]];
}

function pathTables({ relations, residuals }: ErrorCorrection): View["tables"] {
  return { relations: pathTable("Cointegrating relations", relations), residuals: pathTable("Residuals", residuals) };
}

function correctionCharts(fit: ErrorCorrection): View["charts"] {
  const panes = fit.relations.series.map((estimate) => ({ title: estimate.name, estimate }));
  return {
    ...(fit.rank > 0 && {
      relations: () => ({
        type: "time",
        title: "Cointegrating relations",
        subtitle: "Each should keep returning to its mean.",
        panes,
      }),
    }),
    residuals: () => residualsChart(fit),
  };
}

function matrixTables({ names, relations, beta, alpha, rank }: ErrorCorrection): View["tables"] {
  const rows = rank > 0 ? names : [];
  return {
    vectors: matrixTable("Cointegrating vectors (beta)", rows, namesOf(relations), beta),
    loadings: matrixTable("Loadings (alpha)", rows, namesOf(relations), alpha),
  };
}

export function vecmView(fit: Vecm): View {
  const { equations, level, rank, seriesTests } = fit;
  const loadings = equations.map(({ name, coefficients }) => ({ name, coefficients: coefficients.slice(0, rank) }));
  return {
    title: "Vector error-correction model",
    facts: [...correctionFacts(fit), likelihoodFact(fit.logLikelihood), ...drawFacts(fit)],
    tables: {
      vectors: groupedTable(
        "relation",
        fit.vectors,
        (coefficients) => coefficientTable(coefficients, level),
        "Cointegrating vectors (beta)",
      ),
      loadings: equationsTable(loadings, level, "Loadings (alpha)"),
      coefficients: { ...equationsTable(equations, level), shown: rank > 0 ? 0 : SHOWN_COEFFICIENTS },
      restrictions: testTable("Restrictions", [["Likelihood ratio", fit.restrictionTest]]),
      series: {
        title: "That a series is in no relation, and that it answers to none",
        columns: [
          { key: "series", label: "Series" },
          { key: "exclusion", label: "Exclusion", digits: 2 },
          { ...P_VALUE, key: "exclusionPValue" },
          { key: "weakExogeneity", label: "Weak exogeneity", digits: 2 },
          { ...P_VALUE, key: "weakExogeneityPValue" },
        ],
        rows: () =>
          seriesTests.map(({ name, exclusion, weakExogeneity }) => ({
            series: name,
            exclusion: exclusion.statistic,
            exclusionPValue: exclusion.pValue,
            weakExogeneity: weakExogeneity.statistic,
            weakExogeneityPValue: weakExogeneity.pValue,
          })),
      },
      tests: residualTests(fit.tests),
      ...lagTable(fit),
      ...pathTables(fit),
    },
    charts: correctionCharts(fit),
    warnings: fit.warnings,
  };
}

export function penalizedRankView(fit: PenalizedRank): View {
  const { criteria } = fit;
  const ranks = [...criteria[0].values.keys()];
  const least = Math.min(...criteria.flatMap(({ values }) => values));
  const panes = [
    {
      title: `By rank, with ${count(fit.lags, "lag")}`,
      x: ranks,
      y: (criteria.find(({ lags }) => lags === fit.lags) ?? criteria[0]).values.map((value) => value - least),
    },
    ...(criteria.length > 1
      ? [
          {
            title: `By lags, at the rank ${fit.rank}`,
            x: criteria.map(({ lags }) => lags),
            y: criteria.map(({ values }) => values[fit.rank] - least),
          },
        ]
      : []),
  ];
  return {
    title: "Rank and lags by a penalized fit (Li, Pan and Yao 2009)",
    facts: [
      ...correctionFacts(fit),
      ["Criterion", `${fit.criterion}, plus ${formatNumber(fit.penalty)} for each parameter`],
    ],
    tables: {
      criteria: {
        title: "The criterion",
        columns: [
          { key: "lags", label: "Lags" },
          ...ranks.map((rank) => ({ key: `rank${rank}`, label: `Rank ${rank}`, digits: 4 })),
        ],
        rows: () =>
          criteria.map(({ lags, values }) => ({
            lags,
            ...Object.fromEntries(values.map((value, rank) => [`rank${rank}`, value])),
          })),
      },
      ...matrixTables(fit),
      ...pathTables(fit),
    },
    charts: {
      criteria: () => ({ type: "curves", title: "The criterion, less its least value", xLabel: "", panes }),
      ...correctionCharts(fit),
    },
    warnings: fit.warnings,
  };
}

export function sparseVecmView(fit: SparseVecm): View {
  const { penalties, names, beta } = fit;
  const weights = beta.flat();
  const lasso = fit.rank > 0 ? `beta ${penalties.beta.map((penalty) => formatNumber(penalty, 2)).join(", ")}; ` : "";
  // Weights in the data's own units cannot be compared, so each is times its series' spread, over the vector's largest.
  const spreads = fit.data.series.map(
    ({ values }) => values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b)),
  );
  const largest = fit.alpha[0].map((_, j) => Math.max(...beta.map((row, i) => Math.abs(row[j] * spreads[i]))));
  const values = beta.map((row, i) =>
    row.map((weight, j) => (weight === 0 ? Number.NaN : (weight * spreads[i]) / largest[j])),
  );
  const subtitle = "Each weight times its series' range, relative to the vector's largest. Blank cells are zero.";
  return {
    title: "Sparse error-correction model (Wilms and Croux 2016)",
    facts: [
      ...correctionFacts(fit),
      ["Zeros in beta", `${weights.filter((weight) => weight === 0).length} of ${weights.length}`],
      [
        "Penalties",
        `${lasso}gamma ${formatNumber(penalties.gamma, 2)}; precision ${formatNumber(penalties.precision, 2)}`,
      ],
      convergenceFact(fit),
    ],
    tables: {
      ...matrixTables(fit),
      precision: { ...matrixTable("Precision of the errors", names, names, fit.precision), shown: 0 },
      ...pathTables(fit),
    },
    charts: {
      ...(fit.rank > 0 && {
        vectors: () => ({
          type: "heat-map",
          title: "Cointegrating vectors",
          subtitle,
          rows: names,
          columns: namesOf(fit.relations),
          values,
        }),
      }),
      ...correctionCharts(fit),
    },
    warnings: fit.warnings,
  };
}
