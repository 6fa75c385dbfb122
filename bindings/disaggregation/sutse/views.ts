import { makePanel, namesOf } from "../../data/panel.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { testTable } from "../../view/inference.ts";
import { convergenceFact, estimateTable, likelihoodFact, pathPanes, pathTable, spanOf } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import type { CommonTrendsTest } from "./common-trends-test.ts";
import type { Sutse } from "./sutse.ts";

const RESTRAINED =
  "The totals could not identify the movement within their periods. The model is therefore restrained: it takes that movement from the series of the highest frequency, and has no cycle that is too short to show in the totals.";

export function sutseView(fit: Sutse): View {
  const { estimates, standardErrors, adjusted, cycles } = fit;
  const names = namesOf(estimates);
  const parts = makePanel(
    Object.entries(fit.components).flatMap(([part, { series }]) =>
      series.map((one) => ({ ...one, name: `${one.name}: ${part}` })),
    ),
  );
  const parameters = [
    ...Object.entries(fit.covariances)
      .filter(([, matrix]) => matrix.length === names.length)
      .flatMap(([part, matrix]) =>
        matrix.flatMap((row, i) =>
          row.slice(0, i + 1).map((estimate, j) => ({ name: `${part}[${names[i]}, ${names[j]}]`, estimate })),
        ),
      )
      .filter(({ estimate }) => estimate !== 0),
    ...(cycles ?? []).flatMap(({ damping, period }, i) => [
      { name: `damping[${names[i]}]`, estimate: damping },
      { name: `period[${names[i]}]`, estimate: period },
    ]),
    ...(fit.slopes ?? []).map((estimate, i) => ({ name: `slope[${names[i]}]`, estimate })),
  ];
  return {
    title: "Multivariate structural model",
    facts: [
      ["Series", names.join(", ")],
      ["Result", spanOf(estimates.series[0])],
      ...(fit.restrained ? [["Components", "restrained"] as const] : []),
      likelihoodFact(fit.logLikelihood),
      convergenceFact(fit),
    ],
    tables: {
      estimates: pathTable("Estimates", estimates, standardErrors),
      parameters: estimateTable("Covariances of the shocks, and dynamics", parameters),
      components: pathTable("Components", parts),
      ...(adjusted && { adjusted: pathTable("Seasonally adjusted", adjusted) }),
    },
    charts: {
      estimates: () => ({
        type: "time",
        title: "Estimates",
        subtitle: "With 95% intervals.",
        panes: pathPanes(estimates, standardErrors, DEFAULT_LEVEL),
      }),
      components: () => ({ type: "time", title: "Components", panes: pathPanes(parts, undefined, 0) }),
    },
    ...(fit.restrained && { reading: [RESTRAINED] }),
    warnings: fit.warnings,
  };
}

export function commonTrendsTestView({ names, tests, hacLags, observations, warnings }: CommonTrendsTest): View {
  return {
    title: "Tests of common trends (Nyblom and Harvey 2000)",
    facts: [
      ["Series", names.join(", ")],
      ["Sample", `${observations} periods, ${hacLags} lags in the variance`],
    ],
    tables: {
      tests: testTable(
        "Each number of trends, against more",
        tests.map((test) => [`${test.trend}: ${test.trends}`, test]),
      ),
    },
    charts: {},
    reading: [
      "Read from the top: the first kind that rejects no trend is the one to model, with the first number that it does not reject.",
    ],
    warnings,
  };
}
