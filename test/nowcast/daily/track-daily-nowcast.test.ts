import { expect, test } from "vitest";
import { usReleases } from "../../../bindings/datasets/index.ts";
import { dailyNowcast, trackDailyNowcast } from "../../../bindings/index.ts";
import { assertFails } from "../../support/assert.ts";
import { mean } from "../../support/regression.ts";
import { quick, releases } from "./simulated-releases.ts";

test("on the constructed US calendar, the nowcast of 2008Q4 falls and narrows as releases come out", () => {
  const { nowcasts } = trackDailyNowcast(usReleases(), {
    ...quick,
    target: "GDPC1",
    from: "2008-08-01",
    to: "2009-01-25",
    step: 177,
    window: 180,
  });
  const [early, late] = nowcasts.map(({ quarters }) => quarters.find(({ period }) => period === "2008Q4"));
  expect([late.estimate < Math.min(early.estimate, 0), late.standardError < early.standardError]).toEqual([true, true]);
});

test("each date has the nowcast of that date alone, and the shares count the dates on which an indicator is selected", () => {
  const options = { ...quick, draws: 20, burnIn: 20, window: 36, method: "ssvs" };
  const track = trackDailyNowcast(releases, { ...options, from: "2009-11-15", to: "2010-02-15", step: 40 });
  const fits = ["2009-11-15", "2009-12-25", "2010-02-03"].map((date) => dailyNowcast(releases, { ...options, date }));
  expect(track.nowcasts).toEqual(
    fits.map(({ date, quarters, selection }) => ({ date, quarters, selected: selection.selected })),
  );
  const sharesOf = (some) =>
    track.indicators.map((name) => mean(some.map(({ selection }) => Number(selection.selected.includes(name)))));
  expect(track.selectionShares).toEqual([
    { span: "all", shares: sharesOf(fits) },
    { span: "2009", shares: sharesOf(fits.slice(0, 2)) },
    { span: "2010", shares: sharesOf(fits.slice(2)) },
  ]);
  const dates = { ...options, from: "2009-11-15", to: "2010-02-15", step: 40 };
  const spans = [
    { from: "2009-12", to: "2010Q1" },
    { from: "2009-11-15", to: "2009-11-15" },
  ];
  expect(trackDailyNowcast(releases, { ...dates, spans }).selectionShares.slice(1)).toEqual([
    { span: "2009-12 to 2010Q1", shares: sharesOf(fits.slice(1)) },
    { span: "2009-11-15", shares: sharesOf(fits.slice(0, 1)) },
  ]);
  assertFails(
    () => trackDailyNowcast(releases, { ...dates, spans: [{ from: "2011", to: "2012" }] }),
    "invalid-option",
    /none of the dates/,
  );
  assertFails(() => trackDailyNowcast(releases, { ...dates, spans, method: "wishart" }), "invalid-option", /"ssvs"/);
});

test("a warning that only a later date gives carries over, after those on convergence", () => {
  const options = {
    target: "GDPC1",
    indicators: ["PAYEMS", "INDPRO"],
    window: 60,
    chains: 2,
    draws: 10,
    burnIn: 10,
    seed: 1,
  };
  const { warnings } = trackDailyNowcast(usReleases(), { ...options, from: "2020-02-20", to: "2020-06-20", step: 60 });
  expect(warnings[0]).toMatch(/R-hat|worth only/);
  expect(warnings.at(-1)).toMatch(/^For 2 of 3 dates, the first being 2020-04-20: Extreme months/);
});
