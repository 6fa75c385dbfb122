import { cells, covers } from "../experiment.js";
import { methods } from "../library.js";

const { panelFactorIndex } = methods;

const LOADINGS = [0.5779, 0.2383, 0.38447, 0.5372, 0.4835, 0.2376];
const PHI = 0.78415;
const indicators = LOADINGS.map((_, i) => `y${i}`);

function simulate(random) {
  let index = random.normals(200);
  return Array.from({ length: 10 }, (_, period) => {
    index = index.map((value) => PHI * value + Math.sqrt(1 - PHI * PHI) * random.normal());
    return index.map((value, unit) => ({
      unit,
      period,
      ...Object.fromEntries(
        LOADINGS.map((b, i) => [indicators[i], b * value + Math.sqrt(1 - b * b) * random.normal()]),
      ),
    }));
  }).flat();
}

const fit = (rows, options) =>
  panelFactorIndex(rows, { unit: "unit", period: "period", indicators, starts: 1, ...options }).coefficients;

export default {
  title: "Zirogiannis and Tripodis (2013)",
  setup:
    "The paper has no simulation and prints no data. These samples of 200 units and 10 periods are drawn with its estimates as the true parameters, so nothing here replicates the paper.",
  experiments: [
    {
      label: "Two cycles",
      cells: [
        ...cells(["first loading", "second", "persistence"], "0.578 0.238 0.784", { source: "truth" }),
        {
          label: "persistence, from a diffuse start",
          figure: "0.784",
          source: "truth",
          because: "in ten periods that start biases it",
        },
      ],
      trials: 100,
      quick: 5,
      run(random) {
        const rows = simulate(random);
        const [stationary, diffuse] = ["stationary", "diffuse"].map((start) =>
          fit(rows, { estimator: "two-cycle", start, standardErrors: "printed" }),
        );
        return [stationary[0], stationary[1], stationary[12], diffuse[12]].map(({ estimate }) => estimate);
      },
    },
    {
      label: "Maximum likelihood",
      cells: cells(["coverage of the first loading", "of the persistence"], "95.0 95.0", {
        percent: true,
        source: "truth",
      }),
      trials: 1000,
      run: (random) =>
        ((found) => [covers(found[0].interval, LOADINGS[0]), covers(found[12].interval, PHI)])(
          fit(simulate(random), {}),
        ),
    },
  ],
  corrections: [
    "The first cycle never sees the dynamics, so the two cycles end at static factor analysis, and not at the joint maximum.",
    "The variance of a loading has a stray 2, and takes the index as observed.",
    "Table 7's index has the variance 0.445, not 1.",
  ],
};
