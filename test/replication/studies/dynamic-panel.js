import { cells, contrasted, covers } from "../experiment.js";
import { methods } from "../library.js";
import { garch } from "./volatility.js";

const { dynamicPanel } = methods;

function simulate(random, units, periods, slope) {
  const data = { unit: [], period: [], y: [] };
  for (let unit = 0; unit < units; unit++) {
    const variance = 0.02 + 0.03 * random.uniform();
    const next = garch(0.3, 0.65, undefined, variance)(random);
    next();
    for (let period = 0; period <= periods; period++) {
      data.y.push(
        period === 0 ? random.normal() * Math.sqrt(variance / (1 - slope * slope)) : slope * data.y.at(-1) + next(),
      );
      data.unit.push(unit);
      data.period.push(period);
    }
  }
  return (options) =>
    dynamicPanel(data, { outcome: "y", unit: "unit", period: "period", seed: random.seed, ...options });
}

const bias = (periods, units, slope, figures, nil, quick) => ({
  label: `Table 1.1, T = ${periods}, n = ${units}, slope ${slope}`,
  // The paper concludes that the recursive bootstrap alone finds the bias, and that the other two find none.
  cells: contrasted(
    [
      ...cells(["true bias", "analytical", "recursive"], figures),
      ...cells(["fixed", "pairs"], nil, { negligible: true }),
    ],
    [1, 2],
    [0, 3],
    [0, 4],
  ),
  trials: 2500,
  referenceTrials: 2500,
  quick,
  run(random) {
    const fit = simulate(random, units, periods, slope);
    const fits = ["recursive-wild", "fixed-wild", "pairs"].map((scheme) => fit({ scheme, estimator: "within" }));
    const { within, corrected } = fits[0].estimates;
    return [within - slope, within - corrected, ...fits.map(({ withinBias }) => withinBias)];
  },
});

const UNDISTORTED = {
  figure: "95",
  source: "reading",
  referenceTrials: Infinity,
  because: "the text says that the distortion is essentially gone, and gives no figure",
};
const AROUND_90 = { figure: "90", source: "reading" };

const coverage = (periods, units, slope, recursive, normal) => ({
  label: `Coverage, T = ${periods}, n = ${units}, slope ${slope}`,
  cells: [
    { label: "recursive, symmetric", percent: true, ...recursive },
    ...(normal ? cells(["normal"], normal, { percent: true, contrast: recursive.figure - normal }) : []),
  ],
  trials: 2500,
  referenceTrials: 2500,
  run(random) {
    const [{ interval, asymptoticInterval }] = simulate(random, units, periods, slope)().coefficients;
    return [interval, ...(normal ? [asymptoticInterval] : [])].map((limits) => covers(limits, slope));
  },
});

export default {
  title: "Gonçalves and Kaffo (2015); Kaffo Melou (2014), chapter 1",
  setup: `The bias of the within estimator with GARCH errors and its estimates, from 2,500 trials of 999 draws. Coverage is that of 95% intervals
around the corrected estimator; it is published as graphs, of which the text gives round figures.`,
  experiments: [
    bias(10, 20, 0, "-0.098 -0.090 -0.098", "0.000 0.000"),
    bias(10, 60, 0, "-0.098 -0.090 -0.099", "0.000 0.000"),
    bias(10, 60, 0.3, "-0.135 -0.117 -0.133", "0.000 -0.001"),
    bias(10, 60, 0.6, "-0.180 -0.142 -0.174", "0.000 -0.002"),
    bias(10, 60, 0.9, "-0.248 -0.165 -0.227", "0.000 -0.004", 200),
    bias(20, 20, 0.6, "-0.093 -0.075 -0.091", "0.000 -0.004"),
    bias(20, 100, 0.9, "-0.122 -0.089 -0.118", "0.000 -0.002"),
    coverage(10, 20, 0.9, UNDISTORTED, "70"),
    coverage(10, 100, 0.9, UNDISTORTED, "40"),
    coverage(10, 60, 0.99, AROUND_90),
    coverage(30, 20, 0.99, AROUND_90),
  ],
  corrections: [
    "The rows of Table 1.1 that are labeled 0.3, 0.6, 0.9 and 0.99 belong to the slopes 0, 0.3, 0.6 and 0.9, as its own analytical column shows.",
    "The bootstrap residual is printed with the lag twice. Its first term is the current value.",
  ],
  limits: [
    "The text's coverage of about 90 for the normal interval at T = 10 and a slope of 0.6 does not say for which n, and is left out.",
  ],
};
