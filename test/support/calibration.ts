// Simulation-based calibration (Talts et al. 2018): with the truth drawn from the prior, its rank among posterior draws is uniform.
import { dot, range, sum } from "./matrix.ts";
import { generator } from "./random.ts";

/** For whole or half shapes. */
export const gammaDraw = (random, shape) => ((z) => dot(z, z) / 2)(random.vector(Math.round(2 * shape)));
export const betaDraw = (random, a, b) => ((x) => x / (x + gammaDraw(random, b)))(gammaDraw(random, a));

export function drawUntil(draw, accepts) {
  for (let value = draw(); ; value = draw()) if (accepts(value)) return value;
}

/**
 * `trial(random, seed)` gives { truth, fit }: the true values by name, and a fit that kept its samples. Each quantity is a function of a
 * getter by name. Returns those whose ranks are off center or badly spread, by over four standard errors.
 */
export function miscalibrated(trials, trial, quantities) {
  const random = generator(77);
  const ranks = range(trials).map((seed) => {
    const { truth, fit } = trial(random, seed);
    const count = fit.draws * fit.chains;
    return Object.values(quantities).map((quantity) => {
      const actual = quantity((name) => truth[name]);
      const drawn = range(count).map((d) => quantity((name) => fit.samples[name][d]));
      if (![actual, ...drawn].every(Number.isFinite)) throw new Error(`${quantity} is not finite.`);
      const [below, tied] = [
        drawn.filter((value) => value < actual).length,
        drawn.filter((value) => value === actual).length,
      ];
      return (below + random.uniform() * (tied + 1)) / (count + 1) - 0.5;
    });
  });
  return Object.keys(quantities).flatMap((name, j) => {
    const center = sum(ranks.map((row) => row[j])) / Math.sqrt(trials / 12);
    const spread = sum(ranks.map((row) => row[j] ** 2 - 1 / 12)) / Math.sqrt(trials / 180);
    return Math.max(Math.abs(center), Math.abs(spread)) > 4
      ? [`${name}: ${center.toFixed(1)}, ${spread.toFixed(1)}`]
      : [];
  });
}

/** Adds a matrix's elements to `truth`, named as samplers name them. */
export function nameCells(truth, prefix, rows, columns, element) {
  for (const [i, row] of rows.entries())
    for (const [j, column] of columns.entries()) truth[`${prefix}[${row}, ${column}]`] = element(i, j);
}
