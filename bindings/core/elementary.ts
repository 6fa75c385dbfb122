// Math's own differ between machines in the last place. These do not.
import exp from "@stdlib/math-base-special-exp";
import ln from "@stdlib/math-base-special-ln";

export { exp, ln };

/** The log of the mean of numbers that are given as logs. */
export function logMean(logs: Iterable<number>): number {
  const all = [...logs];
  const largest = all.reduce((a, b) => Math.max(a, b));
  return largest + ln(all.reduce((total, value) => total + exp(value - largest), 0) / all.length);
}
