import { expect, test } from "vitest";
import { johansen, simulateArma, simulateFactorPanel, simulateGarch, simulateVecm } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, build, dot, outer, range, rowsOf, sum, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean } from "../../support/regression.ts";

const e = generator(1).vector(40);
const moment = (x, y, lag = 0) => dot(x.slice(lag), y) / (x.length - lag);

test("ARMA and GARCH paths follow their recursions", () => {
  const y = [];
  for (const t of range(40))
    y.push(
      1 + 0.5 * (y[t - 1] ?? 0) - 0.2 * (y[t - 2] ?? 0) + 3 * (e[t] + 0.4 * (e[t - 1] ?? 0) + 0.1 * (e[t - 2] ?? 0)),
    );
  assertClose(
    simulateArma({ periods: 30, burnIn: 10, shocks: e, ar: [0.5, -0.2], ma: [0.4, 0.1], constant: 1, deviation: 3 })
      .values,
    y.slice(10),
    1e-14,
  );
  let [h, square] = [1, 1];
  const errors = e.map((shock) => {
    h = 0.1 + 0.3 * square + 0.6 * h;
    square = h * shock * shock;
    return Math.sqrt(h) * shock;
  });
  assertClose(simulateGarch({ periods: 40, shocks: e, arch: [0.3], garch: [0.6] }).values, errors, 1e-14);
});

test("a VECM path follows its equation, and its errors have the covariance", () => {
  const random = generator(2);
  const [alpha, beta, shortRun, constant] = [
    random.stable(3, 2, 0.3),
    random.stable(3, 2),
    [random.stable(3, 3, 0.3), random.stable(3, 3, 0.2)],
    [1, 0, -2],
  ];
  const shocks = random.matrix(25, 3);
  const y = build(3, 3, () => 0);
  for (const shock of shocks) {
    const change = (lag) => y.at(-lag).map((value, i) => value - y.at(-lag - 1)[i]);
    const terms = [
      y.at(-1),
      constant,
      shock,
      apply(outer(alpha, beta), y.at(-1)),
      apply(shortRun[0], change(1)),
      apply(shortRun[1], change(2)),
    ];
    y.push(transpose(terms).map(sum));
  }
  assertClose(rowsOf(simulateVecm({ periods: 25, alpha, beta, shortRun, constant, shocks })), y.slice(3), 1e-13);
  const covariance = [
    [1, 0.6],
    [0.6, 2],
  ];
  const changes = simulateVecm({ periods: 100_000, series: 2, covariance, seed: 1 }).series.map(({ values }) =>
    values.slice(1).map((value, t) => value - values[t]),
  );
  assertClose(
    build(2, 2, (i, j) => moment(changes[i], changes[j])),
    covariance,
    0.04,
    1,
  );
  expect(
    johansen(simulateVecm({ periods: 500, alpha: [[-0.4], [0]], beta: [[1], [-1]], seed: 1 }), {
      lags: 1,
      significance: 0.01,
    }).rank,
  ).toBe(1);
});

test("a factor panel has the moments that it is given", () => {
  const { data, factors, loadings } = simulateFactorPanel({
    periods: 60_000,
    series: 3,
    factors: 2,
    persistence: 0.5,
    idiosyncraticPersistence: -0.3,
    commonality: 0.7,
    seed: 1,
  });
  const [f, g] = factors.series.map(({ values }) => values);
  const errors = data.series[1].values.map((value, t) => value - dot(loadings[1], [f[t], g[t]]));
  assertClose(
    loadings.map((row) => dot(row, row)),
    [0.7, 0.7, 0.7],
    1e-14,
  );
  assertClose(
    [moment(f, f), moment(f, f, 1), moment(f, g), moment(errors, errors), moment(errors, errors, 1), moment(errors, f)],
    [1, 0.5, 0, 0.3, -0.09, 0],
    0.03,
    1,
  );
});

test("t shocks have variance one and Student's tails", () => {
  const { values } = simulateArma({ periods: 200_000, degrees: 6, seed: 1 });
  // 3.7074 is the two-sided 1% point of t(6).
  assertClose(moment(values, values), 1, 0.02);
  assertClose(mean(values.map((value) => Number(Math.abs(value) * Math.sqrt(6 / 4) > 3.7074))), 0.01, 0.0009, 1);
});

test("simulators refuse what they cannot simulate", () => {
  assertFails(() => simulateArma({ periods: 2000, ar: [2] }), "overflow");
  assertFails(() => simulateArma({ periods: 39, shocks: e }), "shape-mismatch");
  assertFails(() => simulateGarch({ periods: 9, arch: [0.5], garch: [0.5] }), "missing-option");
  assertFails(() => simulateVecm({ periods: 9, alpha: [[1], [0]], beta: [[1]] }), "shape-mismatch", /"beta"/);
  assertFails(
    () =>
      simulateVecm({
        periods: 9,
        series: 2,
        covariance: [
          [1, 2],
          [2, 1],
        ],
      }),
    "not-positive-definite",
  );
});
