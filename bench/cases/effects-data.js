// A panel of firms over 100 years, and the regression with both sets of effects that the benchmark times.
import { normals } from "../measure.js";

export const YEARS = 100;
export const MODEL = { outcome: "y", fixedEffects: ["firm", "year"], cluster: "firm" };

/** With `unbalanced`, each row's firm and year are drawn at random, so that cells repeat or are empty and rows are unsorted. */
export function firmPanel(rows, unbalanced = false) {
  const normal = normals(7);
  const column = (value) => {
    const values = new Float64Array(rows);
    for (let t = 0; t < rows; t++) values[t] = value(t);
    return values;
  };
  const anyOf = (count) => Math.floor(1e9 * Math.abs(normal())) % count;
  const firm = column((t) => (unbalanced ? anyOf(rows / YEARS) : Math.floor(t / YEARS)));
  const year = column((t) => 1901 + (unbalanced ? anyOf(YEARS) : t % YEARS));
  const [x1, x2, x3, x4, x5] = [1, 2, 3, 4, 5].map((j) =>
    column((t) => Math.sin(j * firm[t]) + Math.cos(j * year[t]) + normal()),
  );
  const y = column((t) => x1[t] - x2[t] + 2 * x3[t] + x4[t] / 2 + x5[t] + Math.sin(firm[t]) + year[t] / 50 + normal());
  return { y, x1, x2, x3, x4, x5, firm, year };
}
