// The process that several papers on the rank share.
export const named = (columns) => Object.fromEntries(columns.map((values, j) => [`y${j + 1}`, values]));

const times = (matrix, x) => matrix.map((row) => row.reduce((total, value, j) => total + value * x[j], 0));
export const square = (n, element) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (__, j) => element(i, j)));

/** dy(t) = pi y(t - 1) + gamma dy(t - 1) + shock(t), after two periods at zero. */
export function simulateVecm(pi, gamma, periods, shock) {
  const columns = pi.map(() => [0, 0]);
  let [level, change] = [pi.map(() => 0), pi.map(() => 0)];
  for (let t = 0; t < periods; t++) {
    const [long, short] = [times(pi, level), times(gamma, change)];
    change = long.map((value, i) => value + short[i] + shock(t, i));
    level = level.map((value, i) => value + change[i]);
    for (const [i, value] of level.entries()) columns[i].push(value);
  }
  return named(columns);
}

/** Four series, of which the first returns to zero at the speed `loading`. */
export function fourSeries(periods, shock, { loading = -0.4, gamma = 0.8, delta = 0 } = {}) {
  return simulateVecm(
    square(4, (i, j) => (i + j === 0 ? loading : 0)),
    square(4, (i, j) => (i === j ? gamma : i + j === 1 ? delta : 0)),
    periods,
    shock,
  );
}
