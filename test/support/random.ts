import { build, identity, outer, plus, range, scaled, times } from "./matrix.ts";

/** Seeded draws for test data, independent of the library's own generator. */
export function generator(seed) {
  let state = ((Math.imul(seed + 1, 0x9e3779b9) >>> 0) % 2147483646) + 1;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const matrix = (rows, cols) => build(rows, cols, normal);
  return {
    uniform,
    normal,
    matrix,
    integer: (least, most) => least + Math.floor(uniform() * (most - least + 1)),
    vector: (n) => range(n).map(normal),
    /** Of the given rank, which is full by default. */
    covariance(n, rank = n + 2) {
      const root = matrix(n, rank);
      return scaled(outer(root, root), 1 / Math.max(rank, 1));
    },
    symmetric(n) {
      const a = matrix(n, n);
      return build(n, n, (i, j) => a[i][j] + a[j][i]);
    },
    /** Every row sums to `size` in absolute value, which bounds the eigenvalues. */
    stable: (rows, cols = rows, size = 0.9) =>
      matrix(rows, cols).map((row) =>
        row.map((value) => (size * value) / row.reduce((total, x) => total + Math.abs(x), 0)),
      ),
    /** A product of three reflections. */
    orthogonal(n) {
      const reflection = () => {
        const v = matrix(n, 1);
        return plus(identity(n), outer(v, v), -2 / v.reduce((total, [x]) => total + x * x, 0));
      };
      return times(reflection(), reflection(), reflection());
    },
  };
}
