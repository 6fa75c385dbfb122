import { cells, contrasted } from "../experiment.js";
import { methods } from "../library.js";
import { fourSeries } from "./error-correction.js";

const { bootstrapRank, johansen } = methods;

const MODEL = { lags: 2, deterministic: "restricted-constant" };
const TRIALS = { trials: 2000, referenceTrials: 5000 };

const design = (label, periods, deviation, figures, contrasts, quick) => ({
  label: `${label}, T = ${periods}`,
  cells: contrasted(cells(["asymptotic", "iid", "wild"], figures, { percent: true }), ...contrasts),
  ...TRIALS,
  quick,
  run(random) {
    const data = fourSeries(periods, (t) => deviation(t / periods) * random.normal());
    const draws = { ...MODEL, draws: 399, seed: random.seed };
    return [johansen(data, MODEL), bootstrapRank(data, { scheme: "iid", ...draws }), bootstrapRank(data, draws)].map(
      ({ rank }) => rank === 1,
    );
  },
});

function swensen(data, options) {
  try {
    return bootstrapRank(data, { ...MODEL, scheme: "iid", shortRun: "unrestricted", ...options });
  } catch (error) {
    if (error.code === "not-stationary") return undefined;
    throw error;
  }
}

export default {
  title: "Cavaliere, Rahbek and Taylor (2010)",
  setup: `How often, in percent, the trace test chooses the true rank of 1 among four series, from 2,000 trials of 399 draws.
The paper's critical values are a little lower than the limit's, which moves the asymptotic rows by about one point.`,
  experiments: [
    design(
      "Constant variance",
      100,
      () => 1,
      "75.2 93.5 94.1",
      [
        [0, 1],
        [0, 2],
      ],
      100,
    ),
    design("The deviation jumps to 5", 250, (share) => (share >= 0.9 ? 5 : 1), "48.1 61.4 90.9", [
      [0, 1],
      [1, 2],
    ]),
    {
      label: "Swensen's form, T = 100",
      cells: cells(["rank 1, where its check passes", "the check fails, with delta = 0.2"], "91.2 29", {
        percent: true,
      }),
      ...TRIALS,
      run(random) {
        let found;
        while (!found) found = swensen(fourSeries(100, random.normal), { draws: 399, seed: random.seed });
        return [
          found.rank === 1,
          !swensen(fourSeries(100, random.normal, { delta: 0.2 }), { draws: 19, seed: random.seed }),
        ];
      },
    },
  ],
  corrections: [
    "The formula of the variance shift gives a late deviation of 6, and the text one of 5. The tables follow the text.",
    "The paper needs no root check, yet under the shift many fitted models are explosive. We report the root and warn.",
  ],
  limits: [
    "The GARCH and stochastic volatility blocks of Table 1 appear to be exchanged, and the GARCH intercept is not given.",
  ],
};
