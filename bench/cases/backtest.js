import { usEconomy } from "../../dist/datasets.mjs";
import { backtest } from "../../dist/index.mjs";
import { checkAgreement, python } from "../measure.js";

/** Runs the peer on what a backtest knows at the chosen origins. Returns its forecasts of the current quarter, by origin. */
export function peerNowcasts(data, options, { keeps, factors, refitEvery }) {
  const origins = [];
  const collect = (known, { origin, periods }) => {
    const series = known.series.map(({ name, calendar, values }) => ({ name, ...calendar, values: [...values] }));
    const month = `${origin.slice(0, 5)}${String(3 * Math.ceil(origin.slice(5) / 3)).padStart(2, "0")}`;
    if (keeps(origin)) origins.push({ origin, month, series });
    return periods.map(() => 0);
  };
  const { target } = backtest(data, { ...options, models: { collect } });
  const found = python("backtest.nowcasts", { origins, target, factors, refit_every: refitEvery });
  return { ...found, byOrigin: new Map(origins.map(({ origin }, i) => [origin, found.forecasts[i]])) };
}

export const blocksOf = ({ series }) => Object.fromEntries(series.map(({ name, blocks }) => [name, blocks]));

export function monthlyOrigins() {
  const data = usEconomy();
  const options = { from: "2005Q1", to: "2019Q4", ahead: 0, publicationLags: { GDPC1: 1 } };
  // Twelve origins in a row, in the middle of the span, so that the peer's warm starts are as good as ours.
  const peer = peerNowcasts(data, options, {
    keeps: (origin) => origin.startsWith("2012"),
    factors: blocksOf(data),
    refitEvery: 1,
  });
  const secondsPerOrigin = peer.seconds.reduce((a, b) => a + b) / peer.seconds.length;
  const rowFor = (how, warmStarts, target) => {
    const start = performance.now();
    const { origins, forecasts } = backtest(data, { ...options, models: ["factor"], warmStarts });
    const ours = (performance.now() - start) / 1000;
    const gaps = forecasts
      .filter(({ model, origin }) => model === "factor" && peer.byOrigin.has(origin))
      .map(({ origin, estimate }) => Math.abs(estimate - peer.byOrigin.get(origin).estimate));
    const gap = gaps.reduce((a, b) => a + b) / gaps.length;
    checkAgreement(`the nowcasts differ by ${gap} points on average`, gap < 0.5);
    return {
      work: `Backtest on the built-in data, ${how} at each of ${origins.length} origins`,
      peer: peer.peer,
      theirs: secondsPerOrigin * origins.length,
      ours,
      target,
      note: `the peer is timed on ${peer.seconds.length} of them, with warm starts`,
    };
  };
  return [rowFor("with a full search", false, 20), rowFor("with a warm start", true, 50)];
}
