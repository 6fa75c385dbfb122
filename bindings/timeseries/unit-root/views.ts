import { count } from "../../core/wording.ts";
import { DEFAULT_SIGNIFICANCE } from "../../distributions/tails.ts";
import { drawFacts, optionalFact, testTable } from "../../view/inference.ts";
import { formatPercent } from "../../view/numbers.ts";
import { estimateTable } from "../../view/tables.ts";
import type { Fact, View } from "../../view/view.ts";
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

export function termsFact(result: { readonly deterministic: string; readonly deterministicChosen?: boolean }): Fact {
  return [
    "Terms",
    result.deterministicChosen ? `${result.deterministic}, chosen by a test for drift` : result.deterministic,
  ];
}

export function integrationTestView(test: IntegrationTest): View {
  return {
    title: `${TESTS[test.method]} test of ${test.name}`,
    facts: [
      [
        "Null",
        `${test.null}: ${test.pValue > DEFAULT_SIGNIFICANCE ? "not " : ""}rejected at ${formatPercent(DEFAULT_SIGNIFICANCE)}`,
      ],
      ["Sample", count(test.observations, "row")],
      termsFact(test),
      ...optionalFact("Lagged differences", test.differenceLags),
      ...optionalFact("Lags of the variance", test.hacLags),
      ...drawFacts({ draws: 0, failedDraws: 0, ...test }, test.method === "shin" ? "fixed regressors" : "wild sieve"),
    ],
    tables: {
      test: testTable("Result", [[TESTS[test.method], test]], { withCriticalValues: true }),
      ...(test.coefficients && { coefficients: estimateTable("The regression", test.coefficients) }),
    },
    charts: {},
    warnings: test.warnings,
  };
}
