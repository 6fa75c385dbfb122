// Panels on which a plain Gibbs sampler goes wrong.
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { slice, transform } from "../../../bindings/index.ts";
import { autoregress, dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered } from "../../support/regression.ts";

/** The built-in monthly series, in levels and through 2022; and transformed, from 2003 to 2019. */
export const monthly = usEconomy().series.filter(({ calendar }) => calendar.frequency === "monthly");
export const before2020 = slice(transform(monthly), { from: "2003", to: "2019" });

export const correlation = (a, b) =>
  dot(centered([...a]), centered([...b])) / Math.hypot(...centered([...a])) / Math.hypot(...centered([...b]));

/** For each [count, loading], that many series of unit variance load on a factor of their own. */
export function clusters(seed, ...groups) {
  const random = generator(seed);
  const factors = groups.map(() => autoregress(random.vector(150), 0.3));
  const x = groups.flatMap(([count, loading], j) =>
    range(count).map(() => factors[j].map((value) => loading * value + Math.sqrt(1 - loading ** 2) * random.normal())),
  );
  return { factors, x };
}
