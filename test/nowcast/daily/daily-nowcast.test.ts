import { expect, test } from "vitest";
import { dailyNowcast } from "../../../bindings/index.ts";
import { summary, tidy } from "../../../bindings/report/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { drawUntil, gammaDraw, miscalibrated } from "../../support/calibration.ts";
import { build, invert, outer, range, scaled, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { quick, releases, simulate } from "./simulated-releases.ts";

const PRIOR = {
  precisionShape: 5,
  precisionRate: 0.15,
  slopeVariance: 4e-4,
  initialVariance: 1,
  loadingVariance: 1,
  errorDegrees: 6,
  errorScale: 4,
  loadingScale: 0.5,
  spike: 0.5,
  slab: 2,
  linkSpike: 0.05,
  linkSlab: 0.5,
  linkShape: 4,
  linkRate: 3,
};

function fromPrior(random, method, exactFinal) {
  const n = 4 - Number(exactFinal);
  const psi = build(n, n, (i, j) =>
    i === j
      ? Math.sqrt(gammaDraw(random, 4) / 3)
      : i < j
        ? Math.sqrt(random.uniform() < 0.5 ? 0.5 : 0.05) * random.normal()
        : 0,
  );
  const root = method === "ssvs" ? psi : scaled(random.matrix(n, n + 6), 0.5);
  const noisy = invert(outer(root, root)).inverse;
  return {
    slope: drawUntil(
      () => 0.02 * random.normal(),
      (value) => Math.abs(value) < 1 / 31,
    ),
    precision: gammaDraw(random, 5) / 0.15,
    loadings: random.vector(2).map((value) => value * (method === "ssvs" && random.uniform() < 0.5 ? 0.25 : 1)),
    covariance: exactFinal ? [[1e-30, 0, 0, 0], ...noisy.map((row) => [0, ...row])] : noisy,
    first: random.normal(),
  };
}

test.each([
  ["wishart", false],
  ["ssvs", false],
  ["wishart", true],
])("the %s sampler (exact final: %s) is calibrated against a simulation by days", (method, exactFinal) => {
  const truthOf = (parameters, { days, quarter }) => ({
    slope: parameters.slope,
    dailyDeviation: parameters.precision ** -0.5,
    "loading[jobs]": parameters.loadings[0],
    "loading[survey]": parameters.loadings[1],
    "errorCovariance[advance, jobs]": parameters.covariance[1][2],
    "errorCovariance[survey, survey]": parameters.covariance[3][3],
    "growth[2001Q2]": quarter(15),
    "growth[2001Q3]": quarter(18),
    "growth[2001Q4]": quarter(21),
    "growth[2000-05]": sum(days[4]),
    "growth[2001-08-07]": days[19][6],
    quarterToDate: sum([...days[18], ...days[19].slice(0, 24)]),
  });
  const trial = (random, seed) => {
    const parameters = fromPrior(random, method, exactFinal);
    const simulated = simulate(random, 20, parameters);
    const fit = dailyNowcast(simulated.releases, {
      target: ["final", "advance"],
      indicators: ["jobs", "survey"],
      date: "2001-08-25",
      method,
      exactFinal,
      standardize: false,
      prior: PRIOR,
      chains: 1,
      burnIn: 100,
      draws: 50,
      thin: 8,
      keep: "all",
      seed,
    });
    return { truth: truthOf(parameters, simulated), fit };
  };
  expect(
    miscalibrated(
      300,
      trial,
      Object.fromEntries(Object.keys(trial(generator(0), 0).truth).map((name) => [name, (get) => get(name)])),
    ),
  ).toEqual([]);
});

test("with an exact final estimate every draw of its quarter is the release; days and months add up", () => {
  const fit = dailyNowcast(releases, { ...quick, exactFinal: true, date: "2010-06-25", keep: "all" });
  const { value } = releases.find(({ series, period }) => series === "final" && period === "2010-01-01");
  assertClose(fit.samples["growth[2010Q1]"], range(400).fill(value), 1e-12);
  assertClose(
    [sum([...fit.days.estimates.series[0].values]), sum([...fit.months.estimates.series[0].values.slice(123, 126)])],
    [fit.quarterToDate.estimate, fit.estimate],
    1e-10,
  );
  expect(
    dailyNowcast(
      releases.filter(({ released }) => released <= "2010-06-25"),
      { ...quick, exactFinal: true, date: "2010-06-25", keep: "all" },
    ),
  ).toEqual(fit);
});

test("a strong link between errors of one day is selected, and a pair with no shared day is warned of", () => {
  const fit = dailyNowcast(releases, {
    ...quick,
    indicators: ["jobs", "survey"],
    method: "two-step",
    exactFinal: true,
  });
  expect(fit.selection.linkProbabilities[0][1]).toBeGreaterThan(0.9);
  expect([fit.names, fit.selection.sharedDays[0]]).toEqual([
    ["advance", ...fit.selection.selected],
    [79, 79, 0],
  ]);
  expect(fit.warnings.at(-1)).toMatch(/"advance".*"survey"/);
});

test("with equal spikes and slabs, search leaves every chance at a half", () => {
  const { selection } = dailyNowcast(releases, {
    ...quick,
    draws: 1000,
    window: 36,
    method: "ssvs",
    prior: { spike: 5, slab: 5, linkSpike: 1, linkSlab: 1 },
  });
  assertClose(
    [selection.inclusionProbabilities, selection.linkProbabilities[0].slice(1)],
    range(5).fill(0.5),
    0.045,
    1,
  );
});

test.each([
  [
    { series: "jobs", released: "2003-01-10", period: "2003-02" },
    "invalid-date",
    /"jobs" for 2003-02 is released on 2003-01-10, before/,
  ],
  [{ series: "advance", released: "2030-03-30", period: "2030Q1" }, "invalid-date", /before that quarter has ended/],
  [{ series: "jobs", released: "2003-01-10", period: "1999-02" }, "invalid-date", /47 months late/],
  [{ series: "jobs", released: "2003-01-11", period: "2002-12" }, "repeated-date", /2003-01-10 too/],
  [{ series: "jobs", released: "2000-03-11", period: "1999-12" }, "invalid-date", /after its value for 2000-02/],
  [{ series: "jobs", released: "2003-01", period: "2002-12" }, "invalid-date", /Write a day/],
])("a release that is out of order, too old or repeated is named (%#)", (row, code, message) => {
  assertFails(() => dailyNowcast([...releases, { ...row, value: 1 }], quick), code, message);
});

test("estimates in the wrong order, and a date with too few releases, are refused", () => {
  assertFails(
    () => dailyNowcast(releases, { target: ["advance", "final"] }),
    "invalid-date",
    /from the final one back/,
  );
  assertFails(() => dailyNowcast(releases, { ...quick, date: "2000-12-01" }), "too-few-rows", /"final"/);
});

const shocked = (change) => releases.map((row) => ({ ...row, value: row.value + change(row) }));
const late = { ...quick, date: "2019-06-25", window: 120 };

test("a shock to every series moves its quarter by its size, and leaves the parameters as they were", () => {
  // Growth in April jumps by -60. The survey sees 19 of its 30 days.
  const data = shocked(({ series, period }) =>
    period === "2019-04-01" ? ({ jobs: -60, survey: (-60 * 0.8 * 19) / 30 }[series] ?? 0) : 0,
  );
  const [calm, fit, kept] = [
    dailyNowcast(releases, late),
    dailyNowcast(data, late),
    dailyNowcast(data, { ...late, outliers: "keep" }),
  ];
  for (const [j, { estimate, standardError }] of calm.coefficients.entries())
    assertClose(fit.coefficients[j].estimate, estimate, 1, standardError);
  assertClose(fit.estimate, calm.estimate - 60, 2, fit.standardError);
  expect(fit.estimate).toBeLessThan(-30);
  expect([fit.extremes.months[0].period, calm.extremes, kept.extremes]).toEqual(["2019-04", undefined, undefined]);
  expect(fit.warnings.at(-1)).toMatch(/Extreme months.*2019-04/);
  const [april, may] = fit.days.estimates.series[0].values.reduce(
    (sums, value, day) => sums.with(Number(day >= 30), sums[Number(day >= 30)] + value),
    [0, 0],
  );
  assertClose(april + may, fit.quarterToDate.estimate, 1e-10);
});

test("the summary leads with the interval for the release, and shows the figures that are out", () => {
  const fit = dailyNowcast(releases, { ...late, draws: 20, burnIn: 20 });
  const { predictive, ...release } = fit.release;
  expect(release).toEqual(fit.quarters[2].release);
  const printed = summary(fit)
    .split("\n")
    .find((line) => line.startsWith("Nowcast  "));
  assertClose(
    printed
      .match(/-?\d+\.\d+/g)
      .slice(1)
      .map(Number),
    release.interval,
    0.01,
    1,
  );
  const out = (period) => releases.find((row) => row.series === "final" && row.period === period).value;
  expect(tidy(fit, { table: "releases" }).map(({ published }) => published)).toEqual([
    out("2018-10-01"),
    out("2019-01-01"),
    undefined,
    undefined,
  ]);
});
