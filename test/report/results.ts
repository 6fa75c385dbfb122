// One result of every kind.
import { usEconomy } from "../../bindings/datasets/index.ts";
import * as econ from "../../bindings/index.ts";
import { generator } from "../support/random.ts";

export const HOSTILE = '=1+1</text><script>alert("x")</script>\u001b[31m|$_&';

const NAMES = ["GDPC1", "PAYEMS", "INDPRO", "UNRATE"];
const system = { design: 1, observationCovariance: 1, transition: 1, stateCovariance: 0.5 };

/** One series is given `name`, which is also its label and its group. */
export function vintage(which, name = "PAYEMS") {
  const { series } = econ.slice(econ.selectSeries(usEconomy({ vintage: which }), NAMES), { from: "2014" });
  return econ.createPanel(
    series.map((one) => (one.name === "PAYEMS" ? { ...one, name, label: name, group: name } : one)),
  );
}

export function everyResult(name = "PAYEMS") {
  const panel = vintage("current", name);
  const blocks = [{ name }];
  const [previous, nowcast] = [vintage("previous", name), panel].map((data) =>
    econ.nowcast(data, { blocks, standardErrors: true }),
  );
  const monthly = panel.series.slice(1);
  const walk = econ.createSeries([null, ...generator(1).vector(30)], { name, start: "2000Q1" });
  return [
    panel,
    walk,
    nowcast,
    nowcast.model,
    econ.news(previous, nowcast),
    econ.forecast(nowcast, { horizon: 6 }),
    econ.pca(monthly, { factors: 2 }),
    econ.selectFactors(monthly),
    econ.kalmanFilter(walk, { system: { ...system, stateNames: [name] }, covariances: true }),
    econ.kalmanSmooth(walk.values, { system }),
    econ.simulateStates(walk, { system, draws: 5, seed: 1 }),
    econ.fitStateSpace(walk, {
      system: ({ noise }) => ({ ...system, observationCovariance: noise }),
      start: { noise: 1 },
    }),
    econ.structuralModel(walk, { seasonal: true }),
  ];
}
