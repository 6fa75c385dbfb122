import { cells, covers } from "../experiment.js";
import { methods } from "../library.js";
import { ESTIMATES, releaseWorld, WORLD } from "./release-world.js";

const { dailyNowcast } = methods;

export default {
  title: "Hautsch and Yang (2014)",
  setup: `The paper has no simulation, no table of estimates and no data. In their place, 90% intervals are checked on 25 years of releases that follow its model.`,
  experiments: [
    {
      label: "Coverage",
      cells: cells(["the slope", "a loading", "last quarter", "this quarter", "the next"], "90.0 90.0 90.0 90.0 90.0", {
        percent: true,
        source: "truth",
      }),
      trials: 500,
      run(random) {
        const { releases, quarter } = releaseWorld(random.normal, 299, 8);
        const fit = dailyNowcast(releases, {
          target: ESTIMATES,
          standardize: false,
          outliers: "keep",
          prior: { loadingVariance: 100, errorDegrees: 2, initialVariance: 1e6, varianceDiscount: 1 },
          thin: 1,
          level: 0.9,
          chains: 1,
          burnIn: 300,
          draws: 700,
          seed: random.seed,
        });
        const named = (name) => fit.coefficients.find((one) => one.name === name).interval;
        return [
          covers(named("slope"), WORLD.slope),
          covers(named("loading[x0]"), 1),
          ...[1, 2, 3].map((j) => covers(fit.quarters[j].interval, quarter(291 + 3 * j))),
        ];
      },
    },
  ],
  corrections: [
    "The Wishart's degrees of freedom are the prior's plus the days with a release, not plus half of all days. As printed, the variances explode.",
    "A day's slope on last month must be under 1/31, not 1, for growth to be stationary.",
    "The conditional of the Cholesky factor's off-diagonal entries is printed as their prior.",
  ],
};
