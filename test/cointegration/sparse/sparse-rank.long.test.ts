import { expect, test } from "vitest";
import { sparseVecm } from "../../../bindings/index.ts";
import { principalAngles } from "../../../bindings/linalg/index.ts";
import { simulateVecm, square } from "../../replication/studies/error-correction.js";
import { range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";

/** The design of Wilms and Croux (2016), in which the first `related` series add up to a stationary one. */
function simulate(seed, series, related, periods, drift = 0) {
  const pi = square(series, (i, j) => (i < related && j < related ? -0.4 : 0));
  const data = simulateVecm(
    pi,
    square(series, (i, j) => (i === j ? 0.4 : 0)),
    periods - 2,
    generator(seed).normal,
  );
  return Object.fromEntries(
    Object.entries(data).map(([name, y]) => [name, y.map((value, t) => value + drift * (1800 + t))]),
  );
}

const mean = (trials, of) => sum(range(trials).map((seed) => Number(of(seed)))) / trials;
/** The rank does not depend on the fit, which these options keep short. */
const rankOf = (data) =>
  sparseVecm(data, { maxIterations: 1, betaPenalty: 0.1, gammaPenalty: 1, precisionPenalty: 10 }).rank;

test.each([
  [2, 50, 100],
  [4, 100, 100],
  [4, 500, 50],
  [11, 50, 100],
  [45, 40, 40],
])("%i independent walks of %i periods get a relation in at most 15 percent of samples", (series, periods, trials) => {
  for (const drift of [0, 0.5])
    expect(mean(trials, (seed) => rankOf(simulate(seed, series, 0, periods, drift)) > 0)).toBeLessThanOrEqual(0.15);
});

test.each([100, 500])(
  "the paper's one relation among 11 series is found in 90 percent of samples of %i periods",
  (periods) => {
    expect(mean(30, (seed) => rankOf(simulate(seed, 11, 3, periods)) === 1)).toBeGreaterThanOrEqual(0.9);
  },
);

test("a tight pair is found among more series than periods", () => {
  const found = mean(10, (seed) => {
    const data = simulate(seed, 70, 0, 60);
    const noise = generator(seed + 100).vector(60);
    return (
      rankOf({ ...data, y2: data.y1.map((value, t) => value + 0.5 * (noise[t] - 0.7 * (noise[t - 1] ?? 0))) }) === 1
    );
  });
  expect(found).toBeGreaterThanOrEqual(0.8);
});

test("with 50 periods the mean angle to the paper's vector is no worse than its printed 0.396", () => {
  const truth = range(11).map((i) => [Number(i < 3)]);
  const angleOf = (seed) => principalAngles(sparseVecm(simulate(seed, 11, 3, 50), { rank: 1 }).beta, truth)[0];
  expect(mean(100, angleOf)).toBeLessThan(0.396);
});

test("a relation that only a burst of variance suggests comes with a warning", () => {
  const fits = range(60).map((seed) => {
    const { normal } = generator(seed);
    const zeros = square(2, () => 0);
    return sparseVecm(simulateVecm(zeros, zeros, 200, (t) => normal() * (t < 20 ? 8 : 1)));
  });
  const silent = fits.filter(({ rank, warnings }) => rank > 0 && !/variances are constant/.test(warnings[0] ?? ""));
  expect(silent.length / fits.length).toBeLessThanOrEqual(0.15);
});
