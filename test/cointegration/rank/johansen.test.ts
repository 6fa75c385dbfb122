import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  bootstrapRank,
  compareRanks,
  jackknifeRank,
  johansen,
  penalizedRank,
  reversedRank,
  selectSeries,
  vecm,
} from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  autoregress,
  build,
  cumulate,
  identity,
  invert,
  outer,
  plus,
  range,
  scaled,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, multipliersDrawn, positionsDrawn, product } from "../../support/regression.ts";
import { sharedPanel, sharedReference, sharedTest } from "../../support/shared.ts";
import {
  cointegrated,
  moments,
  named,
  rebuild,
  reducedRank,
  slowJohansen,
  slowVecm,
  testByDraws,
  vecmVariables,
} from "../../support/slow-vecm.ts";

const CASES = ["none", "restricted-constant", "constant", "restricted-trend", "trend"];
const statisticsOf = ({ tests }, key = "trace") => tests.map((row) => row[key].statistic);
const y = cointegrated(generator(1), 3, 1, 82);

describe.each([
  ["johansen", "denmark"],
  ["johansen-seasonal", "finland"],
])("%s", (name, file) => {
  sharedTest.each(CASES)("matches gretl with %s", async (deterministic) => {
    const { variables, lags, rank, centredSeasonals: seasonal, cases } = sharedReference(name);
    const expected = cases[CASES.indexOf(deterministic)];
    const data = selectSeries(await sharedPanel(`${file}.csv`), variables);
    const found = johansen(data, { lags, deterministic, seasonal });
    assertClose(found.eigenvalues.slice(0, rank), expected.eigenvalues, 1e-9);
    assertClose([statisticsOf(found), statisticsOf(found, "maxEigen")], [expected.trace, expected.maxEigen], 1e-9);
    // Gretl's p-values are a gamma approximation, which is good to about 0.01 in the middle.
    assertClose(
      found.tests.map(({ trace }) => trace.pValue),
      expected.tracePValue,
      0.015,
      1,
    );
    const fit = vecm(data, { lags, deterministic, seasonal, rank });
    for (const key of ["alpha", "beta", "logLikelihood"]) assertClose(fit[key], expected[key], 1e-8);
    assertClose([fit.gamma[0]], expected.gamma, 1e-8);
    assertClose(fit.residualCovariance, expected.omega, 1e-9);
    assertClose(
      fit.equations.map(({ coefficients }) => coefficients.slice(0, rank).map(({ standardError }) => standardError)),
      expected.statsmodels.alphaStandardError,
      1e-7,
    );
  });
});

test.each(CASES.flatMap((deterministic) => [1, 3].map((lags) => [deterministic, lags])))(
  "%s with %i lags solves the textbook eigenproblem",
  (deterministic, lags) => {
    const [found, slow] = [johansen(named(y), { lags, deterministic }), slowJohansen(y, lags, deterministic)];
    assertClose(found.eigenvalues, slow.eigenvalues, 1e-10);
    assertClose(statisticsOf(found), slow.traces, 1e-10);
    assertClose(
      found.vectors[0],
      slow.vectors[0].map((weight) => weight * Math.sign(slow.vectors[0][0])),
      1e-9,
    );
    expect(found.rank).toBe(found.tests.findIndex(({ trace }) => trace.statistic < trace.criticalValues["5%"]));
  },
);

test("mixing, rescaling and shifting the series change no statistic", () => {
  const all = (columns) => {
    const options = { lags: 2, deterministic: "restricted-trend" };
    const reversed = reversedRank(named(columns), { lags: 2, deterministic: "trend" });
    return [
      statisticsOf(johansen(named(columns), options)),
      statisticsOf(jackknifeRank(named(columns), options), "j2"),
      reversed.tests.map(({ statistic }) => statistic),
    ];
  };
  const expected = all(y);
  fc.assert(
    fc.property(fc.nat(1000), fc.constantFrom(1e-8, 1, 1e12), (seed, unit) => {
      const mixed = times(generator(seed).orthogonal(3), y).map((x, i) =>
        x.map((value, t) => (i === 1 ? unit : 1) * (value + 1e4 + 3 * t)),
      );
      assertClose(all(mixed), expected, 1e-8);
    }),
    { seed: 1, numRuns: 10 },
  );
});

test.each([14, 32])("%i series get p-values", (series) => {
  const { tests, warnings } = johansen(named(generator(2).matrix(series, 1500).map(cumulate)), { lags: 1 });
  // The mean of the limit is close to 2 n^2 + 2.01 n for n trends (Doornik 1998), and its variance to 3 n^2 + 3.6 n.
  const [{ trace }] = tests;
  assertClose(
    trace.criticalValues["5%"],
    2 * series ** 2 + 2.01 * series + 1.67 * Math.sqrt(3 * series ** 2 + 3.6 * series),
    0.003,
  );
  expect(warnings.some((warning) => warning.includes("simulated"))).toBe(series > 30);
});

describe("Bartlett's factor", () => {
  test.each([0, 1, 2])("at the rank %i is Johansen's formula with its Kronecker products", (rank) => {
    const {
      alpha,
      beta: full,
      gamma: [gamma],
      residualCovariance: omega,
    } = vecm(named(y), { lags: 2, rank });
    const inverse = (a) => invert(a).inverse;
    const kronecker = (a, b) =>
      build(
        a.length ** 2,
        a.length ** 2,
        (i, j) => a[Math.floor(i / a.length)][Math.floor(j / a.length)] * b[i % a.length][j % a.length],
      );
    const trace = (a) => sum(a.map((row, i) => row[i]));
    const m = rank + 3;
    const q = [...transpose(full.slice(0, 3), rank), ...identity(3)];
    const p = plus(
      times(
        q,
        alpha.map((row, i) => [...row, ...gamma[i]]),
      ),
      build(m, m, (i, j) => Number(i === j && i < rank)),
    );
    const series = inverse(plus(identity(m * m), kronecker(p, p), -1));
    const stacked = times(
      series,
      outer(times(q, omega), q)
        .flat()
        .map((value) => [value]),
    );
    const precision = inverse(build(m, m, (i, j) => stacked[i * m + j][0]));
    const total = times(inverse(plus(identity(m), p, -1)), q);
    const permanent =
      rank === 0
        ? omega
        : plus(omega, outer(times(alpha, inverse(times(transpose(alpha), inverse(omega), alpha))), alpha), -1);
    const v = times(outer(times(total, permanent), total), precision);
    const c2 = m - trace(times(outer(times(total, omega), total), precision));
    const c3 =
      trace(times(kronecker(times(plus(identity(m), p, -1), v), p), series)) +
      trace(times(v, p, inverse(plus(identity(m), p))));
    const [n, x] = [3 - rank, (3 - rank) / 80];
    const b =
      trace(v) * (1 + 0.197 / n ** 2 + 0.036 / n ** 3) +
      ((n * c2 + 2 * c3) * (-0.496 + 0.166 / n + 0.079 / n ** 2 - 0.076 / n ** 3)) / n ** 2;
    const factor = (1 + 0.494 * x + 0.826 * x ** 2 + 0.829 * x ** 3 - 0.2 / 80) * (1 + b / 80);
    const found = johansen(named(y), { lags: 2, correction: "bartlett" }).tests[rank];
    assertClose(
      [found.correctionFactor, found.trace.statistic * factor],
      [factor, slowJohansen(y, 2, "restricted-constant").traces[rank]],
      1e-9,
    );
  });

  test("with no terms is near the mean of the bootstrap's statistic over the limit's", () => {
    const random = generator(3);
    const walks = random.matrix(3, 62).map((steps) => cumulate(autoregress(steps, 0.6)));
    const options = { lags: 2, deterministic: "none" };
    const [plain] = johansen(named(walks), { ...options, correction: "bartlett" }).tests;
    const [drawn] = bootstrapRank(named(walks), { ...options, scheme: "iid", draws: 4999, seed: 1 }).tests;
    expect(plain.correctionFactor).toBeGreaterThan(1.1);
    assertClose(plain.correctionFactor, drawn.trace.criticalValues["10%"] / plain.trace.criticalValues["10%"], 0.05);
  });

  test("is simulated in the other cases, and tends to one", () => {
    const { tests, seed, warnings } = johansen(named(generator(4).matrix(2, 1000).map(cumulate)), {
      lags: 1,
      deterministic: "restricted-trend",
      correction: "bartlett",
      seed: 2,
    });
    assertClose(tests[0].correctionFactor, 1, 0.04);
    expect([seed, warnings]).toEqual([2, [expect.stringContaining("simulated")]]);
  });
});

describe("bootstrapRank", () => {
  test.each([
    ["restricted-constant", { scheme: "wild" }],
    ["none", { scheme: "wild", weights: "rademacher" }],
    ["restricted-trend", { scheme: "iid" }],
    ["restricted-constant", { scheme: "iid", start: "observed" }],
    ["constant", { scheme: "wild" }],
    ["restricted-constant", { scheme: "iid", shortRun: "unrestricted" }],
  ])("with %s and %j equals slow refits", (deterministic, options) => {
    const found = bootstrapRank(named(y), { lags: 2, deterministic, draws: 19, seed: 7, ...options });
    const sample = slowJohansen(y, 2, deterministic);
    const resample =
      options.scheme === "wild"
        ? multipliersDrawn(80, 19, 7, options.weights ?? "normal").map((v) => (e) => product(e, v))
        : positionsDrawn(80, 19, 7).map((rows) => (e) => rows.map((t) => e[t]));
    expect(found.tests.map(({ rank }) => rank)).toEqual(range(found.rank + 1));
    for (const { rank, trace, maxEigen } of found.tests) {
      const restricted = slowVecm(y, 2, deterministic, rank);
      const model = options.shortRun ? { ...slowVecm(y, 2, deterministic, 3), pi: restricted.pi } : restricted;
      const bare = deterministic !== "constant" && !options.start;
      const draws = resample.map((draw) =>
        slowJohansen(
          rebuild(y, 2, deterministic, model, model.residuals.map(centered).map(draw), bare),
          2,
          deterministic,
        ),
      );
      for (const [ours, key] of [
        [trace, "traces"],
        [maxEigen, "maxEigens"],
      ])
        assertClose(
          [ours.pValue, ours.criticalValues["10%"]],
          testByDraws(
            sample[key][rank],
            draws.map((draw) => draw[key][rank]),
          ),
          1e-8,
        );
    }
  });

  test("tests every rank if asked, and keeps the asymptotic p-values", () => {
    const data = named(cointegrated(generator(1), 3, 1, 300));
    const { tests, rank } = bootstrapRank(data, { lags: 2, allRanks: true, seed: 1 });
    expect([rank, ...tests.map(({ trace }) => trace.asymptoticPValue)]).toEqual([
      1,
      ...johansen(data, { lags: 2 }).tests.map(({ trace }) => trace.pValue),
    ]);
  });

  test("reports an explosive model, at which Swensen's form stops", () => {
    const bubble = named([y[0].map((value, t) => value + 1.12 ** t), y[1], y[2]]);
    expect(bootstrapRank(bubble, { lags: 2, seed: 1, draws: 39 }).warnings.join()).toMatch(/explosive/);
    assertFails(() => bootstrapRank(bubble, { lags: 2, shortRun: "unrestricted" }), "not-stationary", /Swensen/);
  });
});

test.each([
  [2, "restricted-constant"],
  [3, "restricted-trend"],
])("the jackknife with %i blocks cuts the rows, and drops the earliest", (blocks, deterministic) => {
  const length = Math.floor(80 / blocks);
  const n = blocks * length;
  const rows = (first, count) =>
    reducedRank(
      Object.fromEntries(
        Object.entries(vecmVariables(y, 2, deterministic)).map(([key, z]) => [
          key,
          z.map((x) => x.slice(first, first + count)),
        ]),
      ),
    ).traces;
  const whole = [rows(80 - n, n)];
  const parts = [
    transpose(range(blocks).map((j) => rows(80 - n + j * length, length))).map((traces) => sum(traces) / blocks),
  ];
  const combine = (a, b) => scaled(plus(scaled(whole, blocks * a), parts, -b), 1 / (blocks - 1));
  const found = jackknifeRank(named(y), { lags: 2, deterministic, blocks });
  assertClose(
    ["j", "j1", "j2", "reinselAhn"].map((key) => statisticsOf(found, key)),
    [combine(1, 1), combine(1 - 6 / n, 1), combine(1 - 6 / n, 1 - 6 / length), scaled(whole, 1 - 6 / n)],
    1e-9,
  );
  expect(found.warnings.length).toBe(Number(n < 80));
  const [plain] = jackknifeRank(named(y), { lags: 2, deterministic, blocks, limit: "johansen" }).tests;
  expect(plain.j.criticalValues).toEqual(plain.trace.criticalValues);
});

describe("penalizedRank", () => {
  const count = (rank, lags) => 3 + 9 * (lags - 1) + 6 * rank - rank ** 2;

  test("in the paper's form, the criterion is the mean squared residual plus the penalty", () => {
    const fit = penalizedRank(named(y), { maxLags: 3, whiten: false, penalty: "m3" });
    const penalty = (Math.log(79) / 6 + (4 / 3) * Math.log(Math.log(79))) / 79;
    const least = Math.min(...fit.criteria.flatMap(({ values }) => values));
    const squares = sum(fit.residuals.series.flatMap(({ values }) => [...values].map((e) => e * e))) / 79;
    assertClose([fit.penalty, least], [penalty, squares + penalty * count(fit.rank, fit.lags)], 1e-11);
    for (const { lags, values } of fit.criteria) {
      const { r0, r1 } = slowJohansen(
        y.map((x) => x.slice(3 - lags)),
        lags,
        "constant",
      );
      const explained = times(moments(r0, r1), invert(moments(r1)).inverse, moments(r1, r0));
      const traces = [moments(r0), plus(moments(r0), explained, -1)].map((a) => sum(a.map((row, i) => row[i])));
      assertClose(
        [values[0], values[3]],
        [traces[0] + penalty * count(0, lags), traces[1] + penalty * count(3, lags)],
        1e-10,
      );
    }
  });

  test("the likelihood form is Johansen's fit", () => {
    const fit = penalizedRank(named(y), { lags: 2, criterion: "likelihood", penalty: 0.05 });
    assertClose(
      fit.criteria[0].values,
      range(4).map(
        (rank) => invert(moments(slowVecm(y, 2, "constant", rank).residuals)).logDeterminant + 0.05 * count(rank, 2),
      ),
      1e-10,
    );
    assertClose(outer(fit.alpha, fit.beta), slowVecm(y, 2, "constant", fit.rank).pi, 1e-9);
  });

  test("by default the units do not matter; in the paper's form they do, with a warning", () => {
    const rescaled = named(y.map((x, i) => x.map((value) => value * [1e6, 1e-5, 30][i])));
    const [plain, other] = [named(y), rescaled].map((data) => penalizedRank(data));
    assertClose(
      other.criteria.map(({ values }) => values),
      plain.criteria.map(({ values }) => values),
      1e-9,
    );
    expect([other.rank, other.lags]).toEqual([1, 1]);
    expect(penalizedRank(rescaled, { whiten: false }).warnings.join()).toMatch(/units/);
  });
});

test("compareRanks gives each method's own verdict, or the reason for none", () => {
  const data = named(cointegrated(generator(5), 3, 2, 300));
  const options = { lags: 2, deterministic: "constant" };
  const { verdicts, rank, reading } = compareRanks(data, { ...options, seed: 1 });
  expect(Object.fromEntries(verdicts.map((verdict) => [verdict.rule, verdict.rank ?? verdict.reason]))).toMatchObject({
    trace: johansen(data, options).rank,
    jackknife: expect.stringContaining("restricted"),
    "iid-bootstrap": bootstrapRank(data, { ...options, scheme: "iid", seed: 1 }).rank,
    penalized: penalizedRank(data, { lags: 2 }).rank,
  });
  expect(rank).toBe(bootstrapRank(data, { ...options, seed: 1 }).rank);
  expect(reading[0]).toContain(`the rank ${rank}`);
});

test("a drift and exogenous series bring warnings", () => {
  expect(johansen(named(y), { lags: 2 }).warnings).toEqual([]);
  expect(johansen(named(y.map((x) => x.map((value, t) => value + t))), { lags: 2 }).warnings.join()).toMatch(/drift/);
  expect(johansen(named(y), { lags: 2, exogenous: "y3" }).warnings.join()).toMatch(/critical values hold if/);
});

describe.each(
  Object.entries({ johansen, vecm, bootstrapRank, jackknifeRank, reversedRank, penalizedRank, compareRanks }),
)("%s refuses", (_, method) => {
  test.each([
    ["a copy", { a: y[0], b: y[1], c: y[0] }, "collinear", /"c".*"a"/],
    ["a constant", { a: y[0], b: y[1].map(() => 2) }, "constant-series", /"b"/],
    ["a gap", { a: y[0], b: y[1].with(4, null) }, "missing-value", /"b".*row 5/],
    ["too few rows", named(y.map((x) => x.slice(0, 11))), "too-few-rows", /12/],
  ])("%s", (__, data, code, message) => {
    assertFails(() => method(data, { lags: 2 }), code, message);
  });
});

test("jackknife blocks that are too short say how many rows they need", () => {
  assertFails(() => jackknifeRank(named(y), { lags: 2, blocks: 9 }), "too-few-rows", /at least 10 periods.*92/);
});
