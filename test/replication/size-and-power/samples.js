// Simulated series. All shocks are standard normal unless a state says otherwise.

export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const named = (series) => Object.fromEntries(series.map((values, i) => [`y${i + 1}`, values]));
export const plus = (x, weight, y) => x.map((value, t) => value + weight * y[t]);

/** Adds a level and a drift to a series. */
export const placed = (values, { level, drift = 0 }) => values.map((value, t) => level + value + drift * t);
export const allPlaced = (series, setting) => named(series.map((values) => placed(values, setting)));

/** x(t) = root x(t - 1) + shock(t). It starts in its stationary distribution, or at the first shock if the root is one. */
export function filtered(shocks, root) {
  let last = 0;
  return shocks.map(
    (shock, t) => (last = t === 0 && root < 1 ? shock / Math.sqrt(1 - root * root) : root * last + shock),
  );
}

export const stationary = (random, periods, root = 0.5) => filtered(random.normals(periods), root);

/** The changes of a walk have this autocorrelation, as those of quarterly output roughly do. */
const MOMENTUM = 0.3;
export const walkOn = (shocks) => filtered(filtered(shocks, MOMENTUM), 1);
export const walk = (random, periods) => walkOn(random.normals(periods));

/** Student's t with three degrees of freedom, scaled to unit variance. */
export const heavyTailed = (random, periods) =>
  random.normals(periods).map((z) => z / Math.hypot(random.normal(), random.normal(), random.normal()));

/**
 * Independent walks, of which the first is instead `slope` times the second plus a stationary error if `related`. That
 * error has a root of 0.5, and its shocks have a correlation of 0.5 with those of the second series.
 */
export function integrated(random, { periods, level, drift }, { count, related, slope = 1 }) {
  const shocks = range(count).map(() => random.normals(periods));
  const series = shocks.map((own) => placed(walkOn(own), { level: 0, drift }));
  const error = filtered(
    shocks[0].map((own, t) => Math.sqrt(0.75) * own + 0.5 * shocks[1][t]),
    0.5,
  );
  if (related) series[0] = plus(error, slope, series[1]);
  return allPlaced(series, { level });
}

/** Each series is its loadings times the factors, plus white noise. */
export const loadedOn = (random, factors, loadings, periods) =>
  loadings.map((own) => own.reduce((sum, loading, j) => plus(sum, loading, factors[j]), random.normals(periods)));

/** A long table of `units` by `periods`, from a function that gives one unit's columns. */
export function longTable(units, periods, columnsOf) {
  const parts = range(units).map((unit) => ({
    unit: Array(periods).fill(unit),
    period: range(periods),
    ...columnsOf(),
  }));
  return Object.fromEntries(Object.keys(parts[0]).map((name) => [name, parts.flatMap((part) => [...part[name]])]));
}
