import { count } from "../../core/wording.ts";
import { formatNumber } from "../../view/numbers.ts";
import { estimateTable, matrixTable } from "../../view/tables.ts";
import type { Chart, View } from "../../view/view.ts";
import type { ElasticNet } from "./elastic-net.ts";
import type { GraphicalLasso } from "./graphical-lasso.ts";

const PENALTY_AXIS = "Penalty, as a power of ten";

function pathCharts({ path, penalty, coefficients }: ElasticNet): View["charts"] {
  const fits = path.filter((fit) => fit.penalty > 0);
  if (fits.length < 2) return {};
  const x = fits.map((fit) => Math.log10(fit.penalty));
  const marked = penalty > 0 ? Math.log10(penalty) : undefined;
  const [y, lower, upper] = [0, -1, 1].map((sign) =>
    fits.map(({ error = 0, standardError = 0 }) => error + sign * standardError),
  );
  // The fewer fits leave a regressor out, the earlier it enters the path.
  const entry = (j: number): number => fits.filter(({ estimates }) => estimates[j] === 0).length;
  const slopes = [...coefficients.keys()]
    .filter((j) => coefficients[j].name !== "constant")
    .sort((a, b) => entry(a) - entry(b));
  const panes = slopes.map((j) => ({
    name: coefficients[j].name,
    title: coefficients[j].name,
    x,
    y: fits.map(({ estimates }) => estimates[j]),
    marked,
  }));
  const errors = (): Chart => ({
    type: "curves",
    title: "Mean squared error in cross-validation",
    subtitle: "With one standard error. Orange: the chosen penalty.",
    xLabel: PENALTY_AXIS,
    panes: [{ x, y, lower, upper, marked, omitsZero: true }],
  });
  return {
    ...(fits[0].error !== undefined && { errors }),
    path: () => ({
      type: "curves",
      title: "Coefficients along the path",
      subtitle: "In the order in which they enter. Orange: the chosen penalty.",
      xLabel: PENALTY_AXIS,
      panes,
    }),
  };
}

export function elasticNetView(fit: ElasticNet): View {
  const { coefficients, mixing, path } = fit;
  const slopes = coefficients.filter(({ name }) => name !== "constant");
  const table = estimateTable("Coefficients", coefficients);
  return {
    title: `${mixing === 1 ? "Lasso" : mixing === 0 ? "Ridge regression" : "Elastic net"} for ${fit.outcome}`,
    facts: [
      ["Sample", count(fit.observations, "row")],
      ["Penalty", `${formatNumber(fit.penalty)}${path[0].error === undefined ? "" : ", by cross-validation"}`],
      ["Regressors kept", `${slopes.filter(({ estimate }) => estimate !== 0).length} of ${slopes.length}`],
    ],
    tables: {
      coefficients: { ...table, excerpt: () => table.rows().filter(({ estimate }) => estimate !== 0) },
      path: {
        title: "The path",
        columns: [
          { key: "penalty", label: "Penalty" },
          { key: "name", label: "Name" },
          { key: "estimate", label: "Estimate" },
        ],
        rows: () =>
          path.flatMap(({ penalty, estimates }) =>
            estimates.map((estimate, j) => ({ penalty, name: coefficients[j].name, estimate })),
          ),
        shown: 0,
      },
    },
    charts: pathCharts(fit),
    warnings: fit.warnings,
  };
}

export function graphicalLassoView({ names, precision, penalty, observations, warnings }: GraphicalLasso): View {
  const partial = precision.map((row, i) =>
    row.map((value, j) => (i === j || value === 0 ? Number.NaN : -value / Math.sqrt(row[i] * precision[j][j]))),
  );
  const pairs = partial.flatMap((row, i) =>
    row.flatMap((correlation, j) =>
      j > i && !Number.isNaN(correlation) ? [{ first: names[i], second: names[j], correlation }] : [],
    ),
  );
  return {
    title: "Graphical lasso",
    facts: [
      ["Sample", count(observations, "row")],
      ["Penalty", formatNumber(penalty)],
      ["Linked pairs", `${pairs.length} of ${(names.length * (names.length - 1)) / 2}`],
    ],
    tables: {
      links: {
        title: "Correlations given all other series",
        columns: [
          { key: "first", label: "Series" },
          { key: "second", label: "With" },
          { key: "correlation", label: "Correlation", digits: 3 },
        ],
        rows: () => pairs.toSorted((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation)),
        shown: 30,
      },
      precision: { ...matrixTable("Precision", names, names, precision), shown: 0 },
    },
    charts: {
      links: () => ({
        type: "heat-map",
        title: "Correlations given all other series",
        subtitle: "Blank cells are zero.",
        rows: names,
        columns: names,
        values: partial,
      }),
    },
    warnings,
  };
}
