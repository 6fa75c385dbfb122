// The number of factors that a sparse model takes by default.
import type { Panel } from "../../data/panel.ts";
import { selectFactors } from "../components/select-factors.ts";

/** After this many components, each must explain the following share of the panel's variance. */
const LEADING_COMPONENTS = 3;
const LEAST_SHARE = 0.05;

/**
 * Returns the choice of Bai and Ng's (2002) IC2, less the components that fail either of two checks, and at least one.
 *
 * IC2 needs many series, and with few it takes all that it may. So an eigenvalue must exceed (1 + sqrt(N / T))^2, which
 * is about the largest that N unrelated series of T periods give (Marchenko and Pastur 1967). In a large panel, IC2 also
 * counts each small cluster of similar series. Such factors can be placed in many equally good ways, so later
 * components must explain a fair share.
 */
export function defaultFactorCount(panel: Panel): number {
  const { factors, eigenvalues } = selectFactors(panel);
  const series = panel.series.length;
  const root = 1 + Math.sqrt(series / panel.series[0].values.length);
  const counts = (value: number, j: number): boolean =>
    value > root * root && (j < LEADING_COMPONENTS || value >= LEAST_SHARE * series);
  return Math.max(eigenvalues.slice(0, factors).filter(counts).length, 1);
}
