import { LOG_TWO_PI } from "./constants";

/** From here on, five terms of Stirling's series are accurate to double precision. */
const STIRLING_START: f64 = 15;

/** log Gamma(x) for x > 0, by Stirling's series. A small x is first raised by Gamma(x + 1) = x Gamma(x). */
export function logGamma(x: f64): f64 {
  let shifted: f64 = 1;
  for (; x < STIRLING_START; x += 1) shifted *= x;
  const y = 1 / (x * x);
  const series = (1.0 / 12 - y * (1.0 / 360 - y * (1.0 / 1260 - y * (1.0 / 1680 - y / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * LOG_TWO_PI + series - Math.log(shifted);
}

/** log(exp(a) + exp(b)) */
export function addLogs(a: f64, b: f64): f64 {
  const larger = max(a, b);
  return isFinite(larger) ? larger + Math.log1p(Math.exp(-abs(a - b))) : larger;
}
