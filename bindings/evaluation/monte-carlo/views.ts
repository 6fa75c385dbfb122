import { count, grouped } from "../../core/wording.ts";
import type { Chart, View } from "../../view/view.ts";
import type { MonteCarlo, MonteCarloFigure } from "./monte-carlo.ts";

export function monteCarloView({ figures, cases, trials, significance, seed, warnings }: MonteCarlo): View {
  const parameters = [...new Set(cases.flatMap((one) => Object.keys(one)))];
  const caseName = (c: number): string =>
    Object.entries(cases[c])
      .map(([name, value]) => `${name} ${value}`)
      .join(", ");
  const bounds = ({ estimate, standardError = 0 }: MonteCarloFigure): [number, number] => [
    estimate - 2 * standardError,
    estimate + 2 * standardError,
  ];
  const finite = figures.filter(({ estimate }) => Number.isFinite(estimate));
  const subtitle = "With two Monte Carlo errors on each side.";
  const [varied, ...others] = parameters.filter((name) => cases.some((one) => one[name] !== cases[0][name]));
  const isCurve = varied !== undefined && others.length === 0 && cases.every((one) => Number.isFinite(one[varied]));
  const curves = (): Chart => ({
    type: "curves",
    title: `By ${varied}`,
    subtitle,
    xLabel: varied,
    panes: finite
      .filter((figure) => figure.case === 0)
      .map(({ outcome, measure }) => {
        const x = (figure: MonteCarloFigure): number => Number(cases[figure.case][varied]);
        const points = finite
          .filter((figure) => figure.outcome === outcome && figure.measure === measure)
          .sort((a, b) => x(a) - x(b));
        const [lower, upper] = [0, 1].map((end) => points.map((figure) => bounds(figure)[end]));
        const threshold = measure === "rejection-rate" ? significance : undefined;
        return {
          name: outcome,
          title: `${outcome}: ${measure}`,
          x: points.map(x),
          y: points.map(({ estimate }) => estimate),
          lower,
          upper,
          threshold,
          dots: true,
        };
      }),
  });
  const intervals = (): Chart => ({
    type: "intervals",
    title: "Monte Carlo figures",
    subtitle,
    rows: finite.map((figure) => ({
      name: [caseName(figure.case), `${figure.outcome}: ${figure.measure}`].filter(Boolean).join("; "),
      estimate: figure.estimate,
      interval: bounds(figure),
    })),
  });
  return {
    title: "Monte Carlo",
    facts: [
      [
        "Trials",
        `${grouped(trials)}${cases.length > 1 ? ` in each of ${count(cases.length, "case")}` : ""}, seed ${seed}`,
      ],
      ...(figures.some(({ measure }) => measure === "rejection-rate")
        ? [["Significance", String(significance)] as const]
        : []),
    ],
    tables: {
      figures: {
        title: "Figures",
        columns: [
          ...(parameters.length > 0 ? [{ key: "case", label: "Case" }] : []),
          { key: "outcome", label: "Outcome" },
          { key: "measure", label: "Measure" },
          { key: "estimate", label: "Estimate", digits: "own" },
          { key: "standardError", label: "Std. error", digits: "own" },
        ],
        rows: () =>
          figures.map(({ replicates, case: c, ...figure }) => ({
            ...(parameters.length > 0 && { case: caseName(c) }),
            ...figure,
          })),
      },
    },
    charts: { figures: isCurve ? curves : intervals },
    warnings,
  };
}
