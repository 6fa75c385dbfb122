// A panel x of twelve series on two factors, and one more series, `truth`, whose errors are persistent.
import { estimateFactors } from "../../../bindings/index.ts";
import { autoregress, rowsOf, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { minus } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";

export const T = 150;
const random = generator(1);
export const factors = [0.7, 0.4].map((slope) => autoregress(random.vector(T), slope));
export const common = times(random.matrix(13, 2), factors);
export const [truth, ...x] = common.map((values, i) =>
  minus(values, autoregress(random.vector(T), i === 0 ? 0.9 : 0.3), i === 0 ? 0.6 : 0.3 + i / 8),
);
export const columnsOf = (panel) => transpose(rowsOf(panel));
/** The principal components of x. */
export const f = columnsOf(estimateFactors(named(x), { factors: 2 }).factors);
