// The kernels take a mean as the sum over its run. This file carries their likelihood back to the means themselves.
import { ln } from "../core/elementary.ts";
import type { Runs } from "./runs.ts";

/**
 * The Jacobian of the means: log L(means) = log L(sums) + the sum of the logs of the runs' lengths. The first `uncounted`
 * values are left out, for a likelihood that is conditional on them.
 */
export function jacobianOfMeans({ values, carries }: Runs, uncounted = 0): number {
  let [total, length, seen] = [0, 0, 0];
  values.forEach((value, t) => {
    length++;
    if (!Number.isNaN(value) && seen++ >= uncounted) total += ln(length);
    if (!carries[t]) length = 0;
  });
  return total;
}
