import { expect, test } from "vitest";
import { ols } from "../../../bindings/index.ts";
import { apply, dot, invert, outer, plus, range, scaled, sum, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { minus, multipliersDrawn, product, regress } from "../../support/regression.ts";
import { dummiesOf } from "../firm-panel.ts";

const DRAWS = 99;
const random = generator(3);
const n = 72;
const [a, b, noise] = random.matrix(3, n);
const data = {
  a,
  b,
  firm: range(n).map((t) => Math.floor(t / 6)),
  year: range(n).map((t) => (t * 5 + (t >> 4)) % 9),
  half: range(n).map((t) => Math.floor(t / 3)),
  size: range(n).map(() => 0.2 + 3 * random.uniform()),
  y: noise.map((value, t) => 0.3 * a[t] + value * (1 + Math.abs(a[t])) + Math.sin(t % 9)),
};

/** The p-value of R b = values for the two slopes, by refitting every draw with all dummies. */
function slowTest({ fixedEffects = [], cluster = [], rowWeights }) {
  const roots = range(n).map((t) => (rowWeights ? Math.sqrt(data[rowWeights][t]) : 1));
  const dummies = fixedEffects.flatMap((name) => dummiesOf(data[name]).slice(1));
  const x = [a, b, a.map(() => 1), ...dummies].map((row) => product(row, roots));
  const y = product(data.y, roots);
  const free = regress(x, y);
  // The multipliers go by the dimension with fewest clusters, which is listed last here.
  const ways = cluster.length > 0 ? cluster.map((name) => data[name]) : [range(n)];
  const drawn = [...new Set(ways.at(-1))];
  const cells = ways.length > 1 ? [ways[0].map((level, t) => `${level} ${ways[1][t]}`)] : [];
  const members = [...ways, ...cells].map(dummiesOf);
  const multipliers = multipliersDrawn(drawn.length, DRAWS, 5, "webb");
  return (r, values) => {
    const directions = times(r, free.influence.slice(0, 2));
    const wald = (outcome) => {
      const residuals = minus(outcome, apply(transpose(x), apply(free.influence, outcome)));
      const covariance = members
        .map((groups, way) => {
          const totals = directions.map((row) => apply(groups, product(row, residuals)));
          return scaled(outer(totals, totals), ((way === 2 ? -1 : 1) * groups.length) / (groups.length - 1));
        })
        .reduce((total, term) => plus(total, term));
      const gaps = minus(apply(directions, outcome), values);
      if (r.length === 1) return gaps[0] ** 2 / Math.max(covariance[0][0], 0);
      const definite = covariance[0][0] > 0 && covariance[0][0] * covariance[1][1] > covariance[0][1] ** 2;
      return definite ? dot(gaps, apply(invert(covariance).inverse, gaps)) : Number.NaN;
    };
    const shift = apply(invert(outer(directions, directions)).inverse, minus(apply(directions, y), values));
    const restricted = minus(free.fitted, apply(transpose(directions), shift));
    const draws = multipliers
      .map((v) => wald(restricted.map((fitted, t) => fitted + v[drawn.indexOf(ways.at(-1)[t])] * (y[t] - fitted))))
      .filter((draw) => !Number.isNaN(draw));
    const observed = wald(y);
    return (1 + draws.filter((draw) => draw >= observed).length) / (1 + draws.length);
  };
}

test.each([
  { fixedEffects: ["half"], cluster: ["firm"], rowWeights: "size" },
  { fixedEffects: ["firm", "year"], cluster: ["firm"] },
  { fixedEffects: ["firm", "year"], cluster: ["firm"], rowWeights: "size" },
  { fixedEffects: ["firm", "year"], cluster: ["firm"], nestedEffects: "ignore" },
  { fixedEffects: ["firm"] },
  { cluster: ["firm"], rowWeights: "size" },
  { cluster: ["firm", "year"] },
  { fixedEffects: ["firm", "year"], cluster: ["firm", "year"], rowWeights: "size" },
])("with %j, the bootstrap equals refitting every draw", (options) => {
  const { coefficients, wald } = ols(data, {
    ...options,
    outcome: "y",
    regressors: ["a", "b"],
    restrictions: ["a - b = 0.1", "b"],
    weights: "webb",
    draws: DRAWS,
    seed: 5,
    level: 0.8,
  });
  const slow = slowTest(options);
  expect(wald.pValue).toBe(
    slow(
      [
        [1, -1],
        [0, 1],
      ],
      [0.1, 0],
    ),
  );
  const [first, second] = coefficients.slice(-2);
  expect([first.pValue, second.pValue]).toEqual([slow([[1, 0]], [0]), slow([[0, 1]], [0])]);
  const [lower, upper] = first.interval;
  const around = [lower - 1e-5, lower + 1e-5, upper - 1e-5, upper + 1e-5];
  expect(around.map((value) => slow([[1, 0]], [value]) > 0.2 + 1e-9)).toEqual([false, true, true, false]);
});

test.each([["firm"], [["firm", "year"]]])(
  "by %j, with two-way effects and weights, a true null is rejected one time in ten",
  (cluster) => {
    const trials = 500;
    const random = generator(21);
    const [firm, year] = [range(120).map((t) => t % 10), range(120).map((t) => Math.floor(t / 10))];
    const size = firm.map((own) => 1 + (own % 3));
    // Each firm has its own trend, which the effects do not remove.
    const dependent = () => {
      const slopes = random.vector(10);
      return firm.map((own, t) => (slopes[own] * year[t]) / 3 + random.normal());
    };
    const options = {
      outcome: "y",
      fixedEffects: ["firm", "year"],
      rowWeights: "size",
      cluster,
      draws: 99,
      level: 0.9,
    };
    const rejections = range(trials).map((seed) => {
      const { coefficients } = ols({ y: dependent(), x: dependent(), firm, year, size }, { ...options, seed });
      return Number(coefficients[0].pValue <= 0.1);
    });
    expect(Math.abs(sum(rejections) / trials - 0.1)).toBeLessThan(3 * Math.sqrt(0.09 / trials));
  },
);
