// The views of the spectral density, of the number of common shocks, and of the general dynamic factor model.
import { count } from "../../core/wording.ts";
import { pathPanes, pathTable, SERIES_AND_PERIOD, spanOf } from "../../view/tables.ts";
import type { Chart, Fact, View } from "../../view/view.ts";
import { describeVotes } from "../stable-choice.ts";
import type { GeneralizedFactorModel } from "./generalized-factor-model.ts";
import type { DynamicFactorSelection } from "./select-dynamic-factors.ts";
import type { SpectralDensity } from "./spectral-density.ts";

/** A chart of outliers has a row for each series that has some, up to this many. */
const SHOWN_SERIES = 40;
/** The chart of the penalty's path shows this many steps of its flat end, and at least this many in all. */
const FLAT_STEPS = 15;
const LEAST_STEPS = 30;

function spectralFact({ bandwidth, robust }: Pick<SpectralDensity, "bandwidth" | "robust">): Fact {
  return ["Spectral density", `bandwidth ${bandwidth}${robust ? `, robust by ${robust}` : ""}`];
}

function voteFacts(selection: DynamicFactorSelection | undefined): Fact[] {
  return selection?.votes ? [["Orderings' votes", describeVotes(selection.votes, "shock")]] : [];
}

export function spectralDensityView(result: SpectralDensity): View {
  const { frequencies: x, eigenvalues, names, real } = result;
  const shares = eigenvalues.map((row, l) =>
    row.map((value) => value / real[l].reduce((total, line, i) => total + line[i], 0)),
  );
  const xLabel = "Frequency, in radians";
  return {
    title: "Spectral density",
    facts: [["Series", String(names.length)], spectralFact(result)],
    tables: {
      eigenvalues: {
        title: "Dynamic eigenvalues",
        columns: [
          { key: "frequency", label: "Frequency", digits: 3 },
          ...eigenvalues[0].map((_, k) => ({ key: `eigenvalue${k + 1}`, label: String(k + 1) })),
        ],
        rows: () =>
          eigenvalues.map((row, l) => ({
            frequency: x[l],
            ...Object.fromEntries(row.map((value, k) => [`eigenvalue${k + 1}`, value])),
          })),
      },
    },
    charts: {
      eigenvalues: () => ({
        type: "curves",
        title: "Each dynamic component's share of the variance",
        xLabel,
        panes: shares[0].map((_, k) => ({ title: `Component ${k + 1}`, x, y: shares.map((row) => row[k]) })),
      }),
      spectra: () => ({
        type: "curves",
        title: "Spectra of the standardized series",
        xLabel,
        panes: names.map((name, i) => ({ name, title: name, x, y: real.map((matrix) => matrix[i][i]) })),
      }),
    },
    warnings: result.warnings,
  };
}

function stabilityChart({ path, stableScales }: DynamicFactorSelection): Chart {
  // Once the penalty is so large that every subpanel chooses no shocks the path is flat, so little of that part is shown.
  const shown = path.slice(
    0,
    Math.max(path.findLastIndex(({ factors, variance }) => factors > 0 || variance > 0) + FLAT_STEPS, LEAST_STEPS),
  );
  const shared = { x: shown.map(({ scale }) => scale), shaded: stableScales ? [stableScales] : [] };
  return {
    type: "curves",
    title: "The Hallin-Liska path",
    subtitle: stableScales
      ? "Shaded: the first scales on which all subpanels agree, below the most shocks tried."
      : "The subpanels never agree for long.",
    xLabel: "Scale of the penalty",
    columns: 1,
    panes: [
      { title: "Shocks chosen", y: shown.map(({ factors }) => factors), ...shared },
      { title: "Variance among the subpanels", y: shown.map(({ variance }) => variance), ...shared },
    ],
  };
}

export function dynamicFactorSelectionView(result: DynamicFactorSelection): View {
  const { stableScales, explained, path } = result;
  return {
    title: "Number of common shocks (Hallin and Liska 2007)",
    facts: [
      ["Chosen", `${result.factors}${stableScales ? `, for penalty scales from ${stableScales.join(" to ")}` : ""}`],
      ...voteFacts(result),
      spectralFact(result),
      ["Seed", String(result.seed)],
    ],
    tables: {
      variance: {
        title: "Variance explained",
        columns: [
          { key: "factors", label: "Shocks" },
          { key: "share", label: "Share", digits: 3 },
        ],
        rows: () => explained.map((share, factors) => ({ factors, share })),
      },
      path: {
        title: "The path",
        columns: [
          { key: "scale", label: "Scale" },
          { key: "factors", label: "Shocks" },
          { key: "variance", label: "Variance" },
        ],
        rows: () => [...path],
        shown: 0,
      },
    },
    charts: { path: () => stabilityChart(result) },
    warnings: result.warnings,
  };
}

export function generalizedFactorModelView(fit: GeneralizedFactorModel): View {
  const { names, data, common, factors, outliers, selection, commonalities } = fit;
  const largest = outliers.toSorted((a, b) => Math.abs(b.score) - Math.abs(a.score));
  const flagged = new Set([...new Set(largest.map(({ series }) => series))].slice(0, SHOWN_SERIES));
  const panes = data.series.map((observed, i) => ({
    title: observed.name,
    observed,
    estimate: common.series[i],
    clipsExtremes: true,
  }));
  const outlierChart = (): Chart => ({
    type: "availability",
    title: "Outliers",
    subtitle: "In the series that have the largest.",
    series: data.series.filter(({ name }) => flagged.has(name)),
    omitted: outliers,
    marksOutliers: true,
  });
  return {
    title: `General dynamic factor model with ${count(fit.shockCount, "shock")}`,
    facts: [
      ["Series", String(names.length)],
      ["Sample", spanOf(data.series[0])],
      ["Estimator", fit.estimator],
      ...voteFacts(selection),
      spectralFact(fit),
      ["Outliers", String(outliers.length)],
      ["Seed", String(fit.seed)],
    ],
    tables: {
      commonalities: {
        title: "Common share of the variance",
        columns: [
          { key: "series", label: "Series" },
          { key: "commonality", label: "Share", digits: 3 },
        ],
        rows: () => names.map((series, i) => ({ series, commonality: commonalities[i] })),
        shown: 30,
      },
      outliers: {
        title: "The largest outliers",
        columns: [...SERIES_AND_PERIOD, { key: "score", label: "Robust score", digits: 1 }],
        rows: () => largest.map((outlier) => ({ ...outlier })),
        shown: 10,
      },
      factors: pathTable("Factors", factors),
      common: pathTable("Common components", common),
    },
    charts: {
      common: () => ({
        type: "time",
        title: "Common components",
        subtitle: "Gray: the data. Blue: their common part.",
        panes,
      }),
      factors: () => ({
        type: "time",
        title: fit.estimator === "one-sided" ? "Common shocks" : "Factors",
        panes: pathPanes(factors, undefined, 0),
        shadesRecessions: true,
      }),
      ...(selection && { path: () => stabilityChart(selection) }),
      ...(outliers.length > 0 && { outliers: outlierChart }),
    },
    warnings: fit.warnings,
  };
}
