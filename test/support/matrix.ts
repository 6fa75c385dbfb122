// Slow, obvious matrix arithmetic on arrays of rows.

export const range = (n) => Array.from({ length: n }, (_, i) => i);
export const build = (rows, cols, element) => range(rows).map((i) => range(cols).map((j) => element(i, j)));
export const zeros = (rows, cols) => build(rows, cols, () => 0);
export const diagonal = (values) => build(values.length, values.length, (i, j) => (i === j ? values[i] : 0));
export const identity = (n) => build(n, n, (i, j) => Number(i === j));
export const transpose = (a, cols = a[0]?.length ?? 0) => build(cols, a.length, (i, j) => a[j][i]);
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const dot = (x, y) => x.reduce((total, value, k) => total + value * y[k], 0);
export const apply = (a, x) => a.map((row) => dot(row, x));
export const plus = (a, b, scale = 1) => a.map((row, i) => row.map((value, j) => value + scale * b[i][j]));
export const scaled = (a, scale) => a.map((row) => row.map((value) => scale * value));
/** A B' */
export const outer = (a, b) => a.map((row) => apply(b, row));
export const times = (first, ...rest) => rest.reduce((a, b) => outer(a, transpose(b)), first);

/** Gauss-Jordan elimination with row exchanges. */
export function invert(a) {
  const n = a.length;
  const work = a.map((row, i) => [...row, ...range(n).map((j) => Number(i === j))]);
  let logDeterminant = 0;
  for (let k = 0; k < n; k++) {
    const best = range(n)
      .slice(k)
      .reduce((i, j) => (Math.abs(work[j][k]) > Math.abs(work[i][k]) ? j : i));
    [work[k], work[best]] = [work[best], work[k]];
    const pivot = work[k][k];
    logDeterminant += Math.log(Math.abs(pivot));
    work[k] = work[k].map((value) => value / pivot);
    for (let i = 0; i < n; i++) {
      const multiple = work[i][k];
      if (i !== k) for (let j = 0; j < 2 * n; j++) work[i][j] -= multiple * work[k][j];
    }
  }
  return { inverse: work.map((row) => row.slice(n)), logDeterminant };
}

/** Central second differences. */
export function hessian(f, x, steps) {
  const at = (i, a, j, b) => f(x.map((value, k) => value + steps[k] * (a * Number(k === i) + b * Number(k === j))));
  return build(
    x.length,
    x.length,
    (i, j) => (at(i, 1, j, 1) - at(i, 1, j, -1) - at(i, -1, j, 1) + at(i, -1, j, -1)) / (4 * steps[i] * steps[j]),
  );
}

export const toRecord = (a, cols = a[0]?.length ?? 0) => ({
  rows: a.length,
  cols,
  values: Float64Array.from(a.flat()),
});

/** The values of a panel with a row for each period. */
export const rowsOf = (panel) => transpose(panel.series.map(({ values }) => Array.from(values)));

export function cumulate(values) {
  return autoregress(values, 1);
}

export function autoregress(shocks, slope) {
  let level = 0;
  return Array.from(shocks, (shock) => {
    level = slope * level + shock;
    return level;
  });
}
