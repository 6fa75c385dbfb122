// Thirty series, of which the first 14 load on one factor, the 12th to the 20th on another, and the last ten on none.
import { autoregress, build, plus, times } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";

const random = generator(3);
export const loadings = build(30, 2, (i, j) => (j === 0 ? 0.9 * Number(i < 14) : -0.8 * Number(i >= 11 && i < 20)));
const factors = [0.3, 0.7].map((slope) => autoregress(random.vector(200), slope));
export const common = times(loadings, factors);
export const x = plus(common, random.matrix(30, 200), 0.5);
export const quick = { factors: 2, burnIn: 300, draws: 200, chains: 2, seed: 1 };
