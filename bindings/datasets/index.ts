/**
 * Data that ship with the package.
 * @module econwasm/datasets
 */
import { checkOptions, oneOf } from "../core/options.ts";
import type { Panel } from "../data/panel.ts";
import { applySpec } from "../io/spec.ts";
import { builtInLevels, builtInSpec } from "./us-economy.ts";

/** Options of {@link usEconomy}. */
export interface UsEconomyOptions {
  /** "previous" is constructed, not a real vintage: it lacks each monthly series' last value. Default: "current". */
  readonly vintage?: "current" | "previous";
}

/**
 * 19 monthly and 2 quarterly US series in levels, from January 1985 to September 2022, as published in October 2022
 * by the BEA, the BLS, the Census Bureau and the Federal Reserve Board. GDP for 2022Q3, which grew at an
 * annualized 2.57%, is left out to be nowcast. The series carry their blocks and pending transformations.
 * @example nowcast(usEconomy(), { target: "GDPC1" });
 */
export function usEconomy(options: UsEconomyOptions = {}): Panel {
  checkOptions("usEconomy", options, { vintage: oneOf("current", "previous") });
  return applySpec(builtInLevels(options.vintage ?? "current"), builtInSpec());
}
