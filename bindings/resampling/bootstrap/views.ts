import { count } from "../../core/wording.ts";
import { drawCharts, drawFacts, testedTable, weightsDetail } from "../../view/inference.ts";
import type { View } from "../../view/view.ts";
import type { Bootstrap } from "./bootstrap.ts";

export function bootstrapView(result: Bootstrap): View {
  const { coefficients, replicates, level, blockLength, lags } = result;
  const length = blockLength !== undefined && `length ${Number(blockLength.toPrecision(3))}`;
  return {
    title: "Bootstrap",
    facts: [
      ["Sample", count(result.observations, "row")],
      ...drawFacts(result, result.scheme, length, lags !== undefined && count(lags, "lag"), weightsDetail(result)),
      ["Intervals", result.interval],
    ],
    tables: { coefficients: testedTable(coefficients, level, "Statistics") },
    charts: drawCharts(coefficients, replicates, level),
    warnings: result.warnings,
  };
}
