import { cells, contrasted } from "../experiment.js";
import { methods } from "../library.js";
import { fourSeries } from "./error-correction.js";

const { jackknifeRank, johansen } = methods;

const MODEL = { lags: 2, deterministic: "restricted-constant" };

const AGAINST_TRACE = [1, 2, 3, 4, 5].map((j) => [0, j]);

const design = (periods, loading, gamma, figures, quick) => ({
  label: `T = ${periods}, loading ${loading}, gamma ${gamma}`,
  cells: contrasted(
    cells(["trace", "Reinsel-Ahn", "Bartlett", "J", "J1", "J2"], figures, { percent: true }),
    ...AGAINST_TRACE,
  ),
  trials: 10_000,
  referenceTrials: 10_000,
  quick,
  run(random) {
    const data = fourSeries(periods, random.normal, { loading, gamma });
    const rank = loading === 0 ? 0 : 1;
    const { trace, reinselAhn, j, j1, j2 } = jackknifeRank(data, MODEL).tests[rank];
    return [trace, reinselAhn, johansen(data, { ...MODEL, correction: "bartlett" }).tests[rank].trace, j, j1, j2].map(
      ({ pValue }) => pValue <= 0.05,
    );
  },
});

/** In a long sample the estimates are the true parameters, so the factor's term in 1 / T can be read off. */
const factor = (label, periods, rank, options, figure) => ({
  label,
  cells: [{ label: "Bartlett factor at the true parameters", figure, source: "check", contrast: figure - 1 }],
  trials: 8,
  run(random) {
    const [long, trends] = [50_000, 4 - rank];
    const first = (n) => 1 + 0.494 * (trends / n) + 0.826 * (trends / n) ** 2 + 0.829 * (trends / n) ** 3 - 0.2 / n;
    const { correctionFactor } = johansen(fourSeries(long, random.normal, options), {
      ...MODEL,
      correction: "bartlett",
    }).tests[rank];
    return [first(periods) * (1 + ((correctionFactor / first(long) - 1) * long) / periods)];
  },
});

export default {
  title: "Chambers (2015)",
  setup: `How often, in percent, a 5% test rejects the true rank among four series, with two blocks, from 10,000 trials.
The two check values are Johansen's (2002) formula, as a separate program evaluates it.`,
  experiments: [
    design(50, -0.4, 0.8, "44.68 18.80 2.10 14.26 2.53 14.37", 300),
    design(100, -0.4, 0.8, "23.02 13.36 3.91 10.04 4.83 9.37"),
    design(100, -0.4, 0.5, "10.44 5.38 4.68 7.62 3.31 6.58"),
    design(50, 0, 0, "17.30 2.75 5.40 6.33 0.27 5.19"),
    design(100, 0, 0.5, "16.94 8.07 4.90 7.73 2.62 6.82"),
    factor("T = 100, rank 1, gamma 0.8", 100, 1, {}, "1.279"),
    factor("T = 50, rank 0, gamma 0", 50, 0, { loading: 0, gamma: 0 }, "1.126"),
  ],
  corrections: [
    "Table 2, the critical values with a restricted trend, is wrong: its recipe subtracts m times a mean that is already an average. For three trends and two blocks it prints 61.90 at 5%, where the limit is 52.4. Ours are simulated anew.",
    "The wild bootstrap there gives each series its own multiplier, which suits only uncorrelated errors. We use one for each period.",
  ],
};
