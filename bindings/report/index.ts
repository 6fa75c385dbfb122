/**
 * Tables, charts, reports and saved files for any result.
 * @module econwasm/report
 */

export type { TidyRow } from "../view/view.ts";
export { contents } from "./contents.ts";
export { type PlotOptions, plot } from "./plot.ts";
export { type RegressionTableOptions, regressionTable } from "./regression-table.ts";
export { type ReportOptions, report } from "./report.ts";
export type { Result } from "./results.ts";
export { load, type Saved, save } from "./save.ts";
export { summary } from "./summary.ts";
export { type TidyOptions, tidy } from "./tidy.ts";
export { type Json, toJson } from "./to-json.ts";
