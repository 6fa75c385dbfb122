// The series that the tests of maximum likelihood fit.
import { createSeries, getSeries } from "../../bindings/index.ts";
import { localPanel } from "../support/shared.ts";

export const nile = (await localPanel("nile.csv")).series[0];
export const gdp = createSeries(
  getSeries(await localPanel("../../data/us-macrodata.csv"), "realgdp").values.map((value) => 100 * Math.log(value)),
  { start: "1959Q1" },
);
export const estimates = (fit) => fit.coefficients.map(({ estimate }) => estimate);
