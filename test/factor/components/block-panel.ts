// Fifteen series that each load on one of three factors, of which the first two are correlated.
import { build, plus, rowsOf, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { standardized } from "../../support/slow-factors.ts";

const random = generator(1);
export const truth = build(15, 3, (i, k) => (i % 3 === k ? 1.5 - 0.2 * k : 0));
export const factors = times(
  [
    [1, 0, 0],
    [0.4, 1, 0],
    [0, 0, 1],
  ],
  random.matrix(3, 80),
);
export const x = plus(times(truth, factors), random.matrix(15, 80));
export const z = x.map((values) => standardized(values));
export const factorsOf = (fit) => transpose(rowsOf(fit.factors));
