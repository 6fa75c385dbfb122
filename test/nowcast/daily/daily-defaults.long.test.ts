import { expect, test } from "vitest";
import { usReleases } from "../../../bindings/datasets/index.ts";
import { runJob } from "../../../bindings/engine/job.ts";
import { dailyNowcast } from "../../../bindings/index.ts";
import { dailyNowcastJob } from "../../../bindings/nowcast/daily/daily-nowcast.ts";
import { drawUntil, gammaDraw, miscalibrated } from "../../support/calibration.ts";
import { build, invert, outer, sum } from "../../support/matrix.ts";
import { simulate } from "./simulated-releases.ts";

const published = (period) => usReleases().find((row) => row.series === "GDPC1" && row.period === period).value;
const loadingOf = (fit, series) => fit.coefficients.find(({ name }) => name === `loading[${series}]`).estimate;

// In the decade up to November 2019 the posterior has two modes, and in that up to June 2020 GDP hardly fixes the sign.
test.each([
  ["2008-12-15", -4],
  ["2019-11-20", 3],
  ["2020-06-25", -10],
])("on %s the chains agree, production is procyclical, and the interval holds the release", (date, most) => {
  const fit = dailyNowcast(usReleases(), { target: "GDPC1", date, window: 120, seed: 1 });
  expect(fit.warnings.filter((warning) => !warning.startsWith("Extreme"))).toEqual([]);
  expect([loadingOf(fit, "INDPRO") > 0, loadingOf(fit, "UNRATE") < 0, fit.estimate < most]).toEqual([true, true, true]);
  expect(fit.release.interval.map((end) => end < published(fit.period))).toEqual([true, false]);
});

/** The default prior takes its units and its sign from the data. Calibration needs them fixed. */
function withFixedUnits(job) {
  const { value: loop } = job.next();
  const ones = Float64Array.of(1, 1);
  Object.assign(loop.problem.model.prior, {
    slabs: ones,
    spikes: ones,
    poolingShape: 2,
    orientation: Float64Array.of(1, 0),
    firstLoadings: Float64Array.of(0.5, 0),
  });
  return runJob(
    (function* () {
      return job.next(yield loop).value;
    })(),
    {},
  );
}

test("the sampler is calibrated with pooled loadings of a fixed sign, and a Wishart for each group", () => {
  const trial = (random, seed) => {
    // The final estimate comes out with the survey, and the advance estimate with jobs.
    const blocks = [0, 1].map(() => ((root) => invert(outer(root, root)).inverse)(random.matrix(2, 4)));
    const [group, place] = [
      [0, 1, 1, 0],
      [0, 0, 1, 1],
    ];
    const pooled = Math.sqrt(2 / gammaDraw(random, 2));
    const parameters = {
      slope: drawUntil(
        () => 0.02 * random.normal(),
        (value) => Math.abs(value) < 1 / 31,
      ),
      precision: gammaDraw(random, 5) / 0.15,
      loadings: [pooled * Math.abs(random.normal()), pooled * random.normal()],
      covariance: build(4, 4, (i, j) => (group[i] === group[j] ? blocks[group[i]][place[i]][place[j]] : 0)),
      first: random.normal(),
    };
    const { releases, days, quarter } = simulate(random, 20, parameters);
    const truth = {
      slope: parameters.slope,
      dailyDeviation: parameters.precision ** -0.5,
      "loading[jobs]": parameters.loadings[0],
      "loading[survey]": parameters.loadings[1],
      "errorCovariance[advance, jobs]": parameters.covariance[1][2],
      "errorCovariance[final, final]": parameters.covariance[0][0],
      "errorCovariance[survey, survey]": parameters.covariance[3][3],
      "growth[2001Q3]": quarter(18),
      "growth[2000-05]": sum(days[4]),
    };
    const prior = { precisionShape: 5, precisionRate: 0.15, slopeVariance: 4e-4, initialVariance: 1, errorScale: 1 };
    const options = {
      target: ["final", "advance"],
      indicators: ["jobs", "survey"],
      date: "2001-08-25",
      standardize: false,
      prior,
    };
    const chain = { chains: 1, burnIn: 200, draws: 40, thin: 4, keep: "all", seed };
    return { truth, fit: withFixedUnits(dailyNowcastJob(releases, { ...options, ...chain })) };
  };
  const names = [
    "slope",
    "dailyDeviation",
    "loading[jobs]",
    "loading[survey]",
    "errorCovariance[advance, jobs]",
    "errorCovariance[final, final]",
    "errorCovariance[survey, survey]",
    "growth[2001Q3]",
    "growth[2000-05]",
  ];
  expect(miscalibrated(250, trial, Object.fromEntries(names.map((name) => [name, (get) => get(name)])))).toEqual([]);
});
