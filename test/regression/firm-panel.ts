// The simulated, unbalanced and unsorted panel of test/reference/fixed-effects.R, with R's figures for it.
import { localReference } from "../support/shared.ts";

export const reference = localReference("fixed-effects");
export const { panel, fresh } = reference;

/** The options of one of R's cases, and a title for it. */
export const casesOf = (method) =>
  reference[method].map((expected) => ({
    title: `${expected.fixedEffects.join(" + ") || "no"} effects${expected.weighted ? ", weighted" : ""}`,
    options: { outcome: "y", fixedEffects: expected.fixedEffects, rowWeights: expected.weighted ? "size" : undefined },
    expected,
  }));

export const rowsWhere = (table, keeps) =>
  Object.fromEntries(Object.entries(table).map(([name, values]) => [name, values.filter((_, t) => keeps(t))]));

/** A dummy for each distinct value, as rows. */
export const dummiesOf = (values) =>
  [...new Set(values)].map((level) => values.map((value) => Number(value === level)));
