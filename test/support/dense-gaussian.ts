// A state-space model as one big regression, solved by generalized least squares. Everything is linear in
// the proper shocks w ~ N(0, S) and the diffuse states, which have a flat prior.
import { apply, dot, invert, outer, plus, range, times, transpose, zeros } from "./matrix.ts";

/** `system` has every matrix for every period, and a full `initial`. */
export function denseGaussian(y, system) {
  const {
    design,
    observationCovariance,
    observationIntercept,
    transition,
    selection,
    stateCovariance,
    stateIntercept,
    initial,
  } = system;
  const blocks = [initial.covariance, ...y.flatMap((_, t) => [observationCovariance[t], stateCovariance[t]])];
  const starts = blocks.map((_, k) => blocks.slice(0, k).reduce((total, block) => total + block.length, 0));
  const size = starts.at(-1) + blocks.at(-1).length;
  const shocks = zeros(size, size);
  for (const [k, block] of blocks.entries())
    for (const [i, row] of block.entries()) shocks[starts[k] + i].splice(starts[k], row.length, ...row);
  const width = size + initial.diffuse.length + 1;
  // A variable is a row of coefficients on (w, diffuse states, 1).
  const unit = (at) => range(width).map((j) => Number(j === at));
  const block = (k) => blocks[k].map((_, i) => unit(starts[k] + i));
  const constant = (values) => values.map((value) => unit(width - 1).map((one) => one * value));
  const vague = initial.mean.map((_, j) => unit(initial.diffuse.includes(j) ? size + initial.diffuse.indexOf(j) : -1));
  const states = [plus(plus(block(0), constant(initial.mean)), vague)];
  const errors = y.map((_, t) => block(1 + 2 * t));
  const stateShocks = y.map((_, t) => block(2 + 2 * t));
  for (const t of y.keys())
    states.push(
      plus(plus(times(transition[t], states[t]), times(selection[t], stateShocks[t])), constant(stateIntercept[t])),
    );
  const signals = y.map((_, t) => plus(times(design[t], states[t]), constant(observationIntercept[t])));
  const observations = y.map((_, t) => plus(signals[t], errors[t]));
  const split = (rows) => ({
    w: rows.map((row) => row.slice(0, size)),
    x: rows.map((row) => row.slice(size, -1)),
    mean: rows.map((row) => row.at(-1)),
  });

  /** Conditions on the first `periods` periods. */
  function given(periods = y.length) {
    const cells = y.slice(0, periods).flatMap((row, t) => row.flatMap((value, i) => (value === null ? [] : [[t, i]])));
    const data = split(cells.map(([t, i]) => observations[t][i]));
    const v = cells.map(([t, i], k) => y[t][i] - data.mean[k]);
    const spread = outer(data.w, shocks);
    const omega = invert(outer(spread, data.w));
    const xt = transpose(data.x, initial.diffuse.length);
    const weighted = outer(xt, omega.inverse);
    const information = invert(outer(weighted, xt));
    const delta = apply(information.inverse, apply(weighted, v));
    const residuals = v.map((value, k) => value - dot(data.x[k], delta));
    const score = apply(omega.inverse, residuals);
    const deviance =
      v.length * Math.log(2 * Math.PI) + omega.logDeterminant + information.logDeterminant + dot(residuals, score);
    const moments = (rows) => {
      const { w, x, mean } = split(rows);
      const cross = outer(w, spread);
      const left = plus(x, outer(cross, weighted), -1);
      const proper = plus(outer(outer(w, shocks), w), outer(outer(cross, omega.inverse), cross), -1);
      return {
        mean: mean.map((value, i) => value + dot(x[i], delta) + dot(cross[i], score)),
        covariance: plus(proper, outer(outer(left, information.inverse), left)),
      };
    };
    return { logLikelihood: -deviance / 2, moments };
  }
  return { given, states: states.slice(0, -1), signals, errors, stateShocks, observations };
}
