// Simulates the default panel index with known parameters under several patterns of gaps.
import { panelFactorIndex } from "../../../bindings/index.ts";
import { range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";

const NAMES = ["a", "b", "c"];
const LOADINGS = [0.8, 0.7, 0.6];
const PERSISTENCE = 0.7;
const PERIODS = 10;
export const TRUTH = [...LOADINGS, ...LOADINGS.map((b) => 1 - b * b), PERSISTENCE];

/** The most periods that a unit loses at each end, and the chances that a row is absent and that a value is missing. */
export const DESIGNS = {
  balanced: { ends: 0, rows: 0, values: 0 },
  staggered: { ends: 4, rows: 0, values: 0 },
  holes: { ends: 0, rows: 0.25, values: 0 },
  "missing values": { ends: 0, rows: 0, values: 0.25 },
  "all three": { ends: 3, rows: 0.15, values: 0.15 },
};

function drawPanel(random, units, design) {
  const rows = [];
  const index = range(units).map((unit) => {
    const [first, last] = [random.integer(0, design.ends), PERIODS - 1 - random.integer(0, design.ends)];
    let u = random.normal();
    return range(PERIODS).map((t) => {
      u = PERSISTENCE * u + Math.sqrt(1 - PERSISTENCE ** 2) * random.normal();
      const measure = (i) =>
        random.uniform() < design.values ? null : LOADINGS[i] * u + Math.sqrt(TRUTH[3 + i]) * random.normal();
      if (t >= first && t <= last && random.uniform() >= design.rows)
        rows.push({ unit, year: 2000 + t, a: measure(0), b: measure(1), c: measure(2) });
      return u;
    });
  });
  return { rows, index };
}

/**
 * For each parameter: the bias, the standard deviation, the mean standard error and the coverage of 95% intervals. For
 * the index: that coverage where a unit is present, and where it is absent.
 */
export function study(design, replications, units, options) {
  const random = generator(1);
  const covered = { present: [], absent: [] };
  const fits = range(replications).map((seed) => {
    const { rows, index } = drawPanel(random, units, design);
    const fit = panelFactorIndex(rows, { unit: "unit", period: "year", indicators: NAMES, seed, ...options });
    for (const [j, { name, values }] of fit.index.series.entries())
      for (const [t, value] of values.entries())
        covered[fit.observed?.series[j].values[t] === 0 ? "absent" : "present"].push(
          Math.abs(value - index[name][fit.periods[t] - 2000]) < 1.96 * fit.standardErrors.series[j].values[t],
        );
    return fit.coefficients;
  });
  const mean = (values) => values.reduce((total, value) => total + Number(value), 0) / values.length;
  const parameters = TRUTH.map((truth, k) => {
    const all = fits.map((coefficients) => coefficients[k]);
    const bias = mean(all.map(({ estimate }) => estimate - truth));
    return {
      bias,
      deviation: Math.sqrt(mean(all.map(({ estimate }) => (estimate - truth - bias) ** 2))),
      error: mean(all.map(({ standardError }) => standardError)),
      coverage: mean(all.map(({ interval }) => interval[0] <= truth && truth <= interval[1])),
    };
  });
  return { parameters, present: mean(covered.present), absent: mean(covered.absent) };
}
