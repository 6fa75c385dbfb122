// The notes under a regression table.
import { count, quoteList } from "../core/wording.ts";
import type { Model } from "./regression-models.ts";
import { distinct, namesIn, type Selection } from "./regression-rows.ts";

/** Each remark is made once, after the titles of the models that it is true of. */
function remarks(models: readonly Model[], remarksOf: (model: Model) => readonly string[]): string[] {
  const titles = new Map<string, string[]>();
  for (const model of models)
    for (const remark of remarksOf(model)) titles.set(remark, [...(titles.get(remark) ?? []), model.title]);
  return Array.from(titles, ([remark, owners]) => `${distinct(owners).join(", ")}: ${remark}`);
}

function has({ coefficients }: Model, field: "standardError" | "pValue"): boolean {
  return coefficients.some((coefficient) => coefficient[field] !== undefined);
}

function starRemarks(model: Model): string[] {
  if (!has(model, "pValue")) return ["There are no p-values, and so no stars."];
  return model.draws ? [`The stars come from bootstrap p-values, with ${count(model.draws, "draw")}.`] : [];
}

/** How to read the table, and then the models' warnings. */
export function toNotes(models: readonly Model[], { coefficients, thresholds, labelOf }: Selection): string[] {
  const stars = models.some((model) => has(model, "pValue")) ? thresholds : [];
  const legend = [
    models.some((model) => has(model, "standardError")) && "Standard errors are in parentheses.",
    stars.length > 0 && `${stars.map((threshold, j) => `${"*".repeat(j + 1)} p < ${threshold}`).join(", ")}.`,
  ].filter(Boolean);
  const shown = new Set(coefficients);
  const hidden = namesIn(models).filter((name) => !shown.has(name));
  return [
    ...(legend.length > 0 ? [legend.join(" ")] : []),
    ...remarks(models, ({ warnings }) => warnings),
    ...remarks(models, ({ errorDetail }) =>
      errorDetail ? [`Standard errors by ${errorDetail.replace(/^by /, "")}.`] : [],
    ),
    ...(stars.length > 0 ? remarks(models, starRemarks) : []),
    ...(hidden.length > 0 ? [`Estimated but not shown: ${quoteList(hidden.map(labelOf))}.`] : []),
  ];
}
