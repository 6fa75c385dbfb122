import { range } from "../../support/matrix.ts";

export const MODEL = { outcome: "y", endogenous: "x", exogenous: "w", instruments: ["z1", "z2"], cluster: "group" };

/**
 * A sample in which x has the coefficient zero, and its error has a correlation of 0.8 with that of y. The instruments
 * and the errors each have a part that a cluster's rows share. The clusters have from half to one and a half times `rows`.
 */
export function clusteredSample({ normal }, { clusters, rows, strength }) {
  return range(clusters).flatMap((group) => {
    const shared = range(4).map(normal);
    return range(Math.round(rows * (0.5 + group / clusters))).map((period) => {
      const [z1, z2, u, v] = shared.map((part) => part + 0.7 * normal());
      const y = u * (0.5 + 0.5 * Math.abs(z1));
      return { group, period, z1, z2, w: normal(), y, x: strength * z1 + 0.8 * y + 0.6 * v };
    });
  });
}
