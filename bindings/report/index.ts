/**
 * Tables, charts, reports and saved files for any result.
 * @module econwasm/report
 */

export { contents } from "./contents.ts";
export { type PlotOptions, plot } from "./plot.ts";
export { type ReportOptions, report } from "./report.ts";
export { load, save } from "./save.ts";
export { summary } from "./summary.ts";
export { type TidyOptions, tidy } from "./tidy.ts";
export type { TidyRow } from "./view.ts";
export type { Result } from "./views/index.ts";
