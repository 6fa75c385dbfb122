import { count } from "../../core/wording.ts";
import { DEFAULT_SIGNIFICANCE } from "../../distributions/tails.ts";
import { optionalFact, testTable } from "../../view/inference.ts";
import { formatPercent } from "../../view/numbers.ts";
import { estimateTable } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import type { IntegrationTest } from "./integration-test.ts";

const TESTS: Readonly<Record<IntegrationTest["method"], string>> = {
  adf: "Augmented Dickey-Fuller",
  "df-gls": "DF-GLS",
  "phillips-perron": "Phillips-Perron",
  "variance-ratio": "Variance ratio",
  kpss: "KPSS",
  "engle-granger": "Engle-Granger",
  shin: "Shin",
};

export function integrationTestView(test: IntegrationTest): View {
  return {
    title: `${TESTS[test.method]} test of ${test.name}`,
    facts: [
      [
        "Null",
        `${test.null}: ${test.pValue > DEFAULT_SIGNIFICANCE ? "not " : ""}rejected at ${formatPercent(DEFAULT_SIGNIFICANCE)}`,
      ],
      ["Sample", count(test.observations, "row")],
      ["Terms", test.deterministic],
      ...optionalFact("Lagged differences", test.differenceLags),
      ...optionalFact("Lags of the variance", test.hacLags),
    ],
    tables: {
      test: testTable("Result", [[TESTS[test.method], test]], { withCriticalValues: true }),
      ...(test.coefficients && { coefficients: estimateTable("The regression", test.coefficients) }),
    },
    charts: {},
    warnings: test.warnings,
  };
}
