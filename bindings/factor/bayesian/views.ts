import { grouped } from "../../core/wording.ts";
import { namesOf } from "../../data/panel.ts";
import { formatFixed } from "../../view/numbers.ts";
import { bandChart, bandTable, posteriorTable, samplingFacts, traceCharts } from "../../view/posterior.ts";
import { matrixTable, spanOf } from "../../view/tables.ts";
import type { Fact, ResultTable, View } from "../../view/view.ts";
import { factorCharts, leadingTable, loadingTable } from "../loadings-view.ts";
import { lagNames } from "./gibbs-groups.ts";
import type { IdentifiedFactorModel } from "./identified-factor-model.ts";
import type { SparseBayesianFactors } from "./sparse-bayesian-factors.ts";

function omittedFacts({ omitted = [] }: SparseBayesianFactors | IdentifiedFactorModel): Fact[] {
  return omitted.length > 0 ? [["Extreme values", `${grouped(omitted.length)} left out of estimation`]] : [];
}

export function sparseBayesianFactorsView(fit: SparseBayesianFactors): View {
  const { names, factors, level, comparison } = fit;
  const labels = namesOf(factors);
  const shares = { key: "commonShare", label: "Common share", digits: 3, values: fit.commonShares };
  return {
    title: "Sparse Bayesian factor model",
    facts: [
      ["Series", `${names.length}, of which ${fit.excluded.length} load on no factor`],
      ["Sample", spanOf(factors.series[0])],
      ...omittedFacts(fit),
      ["Prior", fit.prior],
      ...samplingFacts(fit),
    ],
    tables: {
      loadings: { ...loadingTable(names, labels, fit.loadings, [shares]), title: "Median loadings" },
      leading: leadingTable(fit),
      inclusion: {
        ...loadingTable(names, labels, fit.inclusionProbabilities),
        title: "Inclusion probabilities",
        shown: 0,
      },
      structure: { ...matrixTable("Series that load on both factors", labels, labels, fit.structure), shown: 0 },
      coefficients: posteriorTable("Parameters", fit.coefficients, level, 0),
      comparison: {
        title: "By the number of factors",
        columns: [
          { key: "factors", label: "Factors" },
          { key: "redundant", label: "Redundant" },
          { key: "excludedShare", label: "Excluded", digits: 2 },
          { key: "meanCommonShare", label: "Mean common share", digits: 2 },
          ...["Least", "25%", "Median", "75%", "Most"].map((label, j) => ({ key: `quartile${j}`, label, digits: 2 })),
        ],
        rows: () =>
          comparison.map(({ commonShareQuartiles, ...rest }) => ({
            ...rest,
            ...Object.fromEntries(commonShareQuartiles.map((value, j) => [`quartile${j}`, value])),
          })),
      },
      factors: bandTable("Factors", fit.factorBands, level),
    },
    charts: {
      ...factorCharts(fit, "Factors"),
      factors: () => bandChart("Factors", fit.factorBands, level, { shadesRecessions: true }),
      inclusion: () => ({
        type: "heat-map",
        title: "Inclusion probabilities",
        rows: names,
        columns: labels,
        values: fit.inclusionProbabilities,
      }),
      ...traceCharts(fit),
    },
    warnings: fit.warnings,
  };
}

export function identifiedFactorModelView(fit: IdentifiedFactorModel): View {
  const { names, factors, level, marginalLikelihood: evidence, comparison } = fit;
  const columns = [...lagNames(namesOf(factors), 0, fit.loadingLags), "constant"].slice(0, fit.loadings[0].length);
  const parts = [...fit.blocks, "idiosyncratic"];
  const evidenceFacts: Fact[] = evidence
    ? [
        [
          "Log marginal likelihood",
          `${formatFixed(evidence.estimate, 1)} (simulation error ${formatFixed(evidence.simulationError, 1)}), after ${evidence.trainingPeriods} training periods`,
        ],
      ]
    : [];
  const rivals: ResultTable | undefined = comparison && {
    title: "Rival models",
    columns: [
      { key: "model", label: "Differs by" },
      { key: "logBayesFactor", label: "Log Bayes factor", digits: 1, signed: true },
      ...(comparison.some(({ bayesFactorError }) => bayesFactorError !== undefined)
        ? [{ key: "bayesFactorError", label: "Its error", digits: 1 }]
        : []),
      { key: "simulationError", label: "Sim. error", digits: 1 },
    ],
    rows: () => comparison.map(({ options, ...rest }) => ({ model: JSON.stringify(options), ...rest })),
  };
  return {
    title: "Identified Bayesian factor model",
    facts: [
      ["Series", String(names.length)],
      ["Sample", spanOf(factors.series[0])],
      ...omittedFacts(fit),
      [
        "Identification",
        fit.anchors ? `${fit.identification}, anchored on ${fit.anchors.join(", ")}` : fit.identification,
      ],
      ...evidenceFacts,
      ...samplingFacts(fit),
    ],
    tables: {
      coefficients: posteriorTable("Parameters", fit.coefficients, level, 12),
      loadings: loadingTable(names, columns, fit.loadings),
      "variance-shares": {
        ...loadingTable(names, parts, fit.varianceShares),
        title: "Shares of the variance",
        shown: 0,
      },
      ...(rivals && { comparison: rivals }),
      factors: bandTable("Factors", fit.factorBands, level),
    },
    charts: {
      factors: () => bandChart("Factors", fit.factorBands, level, { shadesRecessions: true }),
      loadings: () => ({ type: "heat-map", title: "Loadings", rows: names, columns, values: fit.loadings }),
      "variance-shares": () => ({
        type: "heat-map",
        title: "Shares of the variance",
        rows: names,
        columns: parts,
        values: fit.varianceShares,
      }),
      ...traceCharts(fit),
    },
    warnings: fit.warnings,
  };
}
