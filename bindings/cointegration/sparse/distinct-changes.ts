// With more series than periods the series are always collinear, so the sparse model cannot use the usual check.
import { DataError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import type { Panel } from "../../data/panel.ts";

/** Numbers that differ by less than this share are taken to be equal but for rounding. */
const ROUNDING = 1e-9;
/** Two series are copies if their scaled changes round to the same multiples of one over this. */
const RESOLUTION = 1e6;

/** Throws if a series is a straight line, or a multiple of another series plus a line. */
export function checkDistinctChanges({ series }: Panel): void {
  const nameByPattern = new Map<string, string>();
  for (const { name, values } of series) {
    const changes = values.subarray(1).map((value, t) => value - values[t]);
    // Subtracting the first change removes a line, and dividing by the largest deviation removes the scale and the
    // sign.
    const deviations = changes.map((change) => change - changes[0]);
    const largest = deviations.reduce((most, next) => (Math.abs(next) > Math.abs(most) * (1 + ROUNDING) ? next : most));
    if (Math.abs(largest) <= ROUNDING * Math.abs(changes[0]))
      throw new DataError("collinear", `${quote(name)} is a straight line, so it has no errors. Leave it out.`);
    const pattern = deviations.map((deviation) => Math.round((RESOLUTION * deviation) / largest)).join();
    const original = nameByPattern.get(pattern);
    if (original !== undefined)
      throw new DataError(
        "collinear",
        `${quote(name)} is a linear combination of ${quote(original)}. Leave one of them out.`,
      );
    nameByPattern.set(pattern, name);
  }
}
