import { count } from "../../core/wording.ts";
import { makePanel } from "../../data/panel.ts";
import { testTable } from "../../view/inference.ts";
import { formatNumber } from "../../view/numbers.ts";
import { pathTable } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import type { DieboldMariano } from "./diebold-mariano.ts";
import type { FluctuationTest } from "./fluctuation-test.ts";

export function dieboldMarianoView(test: DieboldMariano): View {
  const [first, second] = test.losses.map((loss) => formatNumber(loss));
  return {
    title: "Diebold-Mariano test",
    facts: [
      ["Forecasts", `${test.observations}, ${count(test.horizon, "period")} ahead`],
      [`Mean ${test.loss} error`, `${first} for the first, ${second} for the second`],
    ],
    tables: { test: testTable("Result", [["Equal expected loss", test]]) },
    charts: {},
    warnings: test.warnings,
  };
}

export function fluctuationTestView(test: FluctuationTest): View {
  const { path } = test;
  const [lower, upper] = [-1, 1].map((sign) => ({
    ...path,
    values: path.values.map(() => sign * (test.criticalValues?.["5%"] ?? 0)),
  }));
  const subtitle = "Below zero the first forecasts are better. Outside the shaded band the test rejects at 5%.";
  return {
    title: "Fluctuation test (Giacomini and Rossi 2010)",
    facts: [["Forecasts", `${test.observations}, in windows of ${test.window}`]],
    tables: {
      test: testTable("Result", [["Equal expected loss at all times", test]], { withCriticalValues: true }),
      path: pathTable("The path", makePanel([path])),
    },
    charts: {
      path: () => ({
        type: "time",
        title: "Loss differences in a moving window",
        subtitle,
        panes: [{ estimate: path, bands: [{ lower, upper }] }],
      }),
    },
    warnings: test.warnings,
  };
}
