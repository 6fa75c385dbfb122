import { dynamicPanel, nonlinearPanel } from "../../dist/index.mjs";
import { checkNear, normals, python, seconds } from "../measure.js";

const LONG_FORM = { outcome: "y", unit: "unit", period: "period", seed: 1 };

/** Long-form columns from matrices that have a row for each unit. */
function toColumns(matrices) {
  const columns = Object.entries({
    ...matrices,
    unit: matrices.y.map((row, i) => row.map(() => i)),
    period: matrices.y.map((row) => [...row.keys()]),
  });
  return Object.fromEntries(columns.map(([name, rows]) => [name, Float64Array.from(rows.flat())]));
}

export function panelAutoregression() {
  const normal = normals(5);
  const y = Array.from({ length: 100 }, () => {
    const path = [normal()];
    while (path.length < 21) path.push(0.6 * path.at(-1) + normal());
    return path;
  });
  const data = toColumns({ y });
  const ours = () => dynamicPanel(data, LONG_FORM);
  const {
    peer,
    answer,
    seconds: theirs,
  } = python("resampling.dynamic_panel", { y: y[0].map((_, t) => y.map((path) => path[t])), draws: 999 });
  const {
    coefficients: [{ estimate, interval }],
    withinBias,
  } = ours();
  checkNear("half-width and bias", [interval[1] - estimate, withinBias], answer, 0.15);
  return [{ work: "Panel AR(1), 100 units x 20 periods, 999 draws", peer, theirs, ours: seconds(ours), target: 5 }];
}

export function panelProbit() {
  const normal = normals(6);
  const [a, b] = [0, 1].map(() => Array.from({ length: 500 }, () => Array.from({ length: 10 }, normal)));
  const effects = a.map(normal);
  const y = a.map((row, i) => row.map((value, t) => Number(effects[i] + 0.5 * value - 0.5 * b[i][t] >= normal())));
  const data = toColumns({ y, a, b });
  const fit = (options) => nonlinearPanel(data, { ...LONG_FORM, regressors: ["a", "b"], ...options });
  const once = () => fit({ estimator: "maximum-likelihood", draws: 0 });
  const { peer, estimates, seconds: theirs } = python("resampling.panel_probit", { y, x: [a, b] });
  checkNear(
    "estimates",
    once().coefficients.map(({ estimate }) => estimate),
    estimates,
    1e-7,
  );
  return [
    { work: "Fixed-effects probit, 500 units x 10 periods, one fit", peer, theirs, ours: seconds(once) },
    {
      work: "The jackknife and 999 draws of it, which is 4,000 fits",
      peer: "the same one fit",
      theirs,
      ours: seconds(fit),
    },
  ];
}
