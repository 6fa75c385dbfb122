import { describe, expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import {
  backtest,
  createPanel,
  forecast,
  getSeries,
  news,
  nowcast,
  slice,
  transform,
  update,
} from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { asFit } from "../../support/factor-model.ts";
import { rowsOf, sum } from "../../support/matrix.ts";
import { assertEachClose, fieldOf } from "../../support/peers.ts";
import { localReference } from "../../support/shared.ts";

const { spans, revisions, cases } = localReference("nowcast");
const economy = transform(usEconomy());
const QUARTER = { target: "GDPC1", period: "2019Q4" };
/** The normal distribution's quantile at 0.95. */
const Z_90 = 1.6448536269514722;

/** The series start and end in different months. The new vintage adds values, one of them GDP's, and revises some. */
function vintage(isNew) {
  const series = Object.entries(spans).map(([name, [from, ...ends]]) => {
    const cut = slice(getSeries(economy, name), { from, to: ends[Number(isNew)] });
    const values = cut.values.slice();
    for (const [revised, period, change] of isNew ? revisions : [])
      if (revised === name) values[slice(cut, { to: period }).values.length - 1] += change;
    return { ...cut, values };
  });
  return createPanel(series);
}
const [previous, current] = [vintage(false), vintage(true)];
const cellOf = ({ estimate, standardError }) => [estimate, standardError];

describe.each(cases)("with $name", ({ core, ...expected }) => {
  const atPeersParameters = () => update(asFit(core, previous), previous);

  test("the likelihood and factors are statsmodels', at its parameters", () => {
    const fit = atPeersParameters();
    assertClose(fit.logLikelihood, expected.logLikelihood, 1e-12);
    for (const field of ["factors", "factorStandardErrors"])
      assertClose(
        rowsOf(fit[field]).filter((_, t) => t % 12 === 9),
        expected[field],
        1e-12,
      );
  });

  test("so are the nowcast, the backcast and a monthly series' forecasts", () => {
    const fit = atPeersParameters();
    const found = nowcast(fit, { ...QUARTER, level: 0.9 });
    const [estimate, standardError] = expected.nowcast;
    assertEachClose(cellOf(found), expected.nowcast, 1e-12);
    assertClose(found.interval, [estimate - Z_90 * standardError, estimate + Z_90 * standardError], 1e-12);
    expect(nowcast(fit).period).toBe("2019Q3");
    assertEachClose(cellOf(nowcast(fit)), expected.backcast, 1e-12);
    const { estimates, standardErrors } = forecast(fit, { horizon: 2 });
    const imports = createPanel(
      [estimates, standardErrors].map((panel, k) => ({ ...getSeries(panel, "BOPTIMP"), name: `x${k}` })),
    );
    assertClose(rowsOf(imports), expected.imports, 1e-12);
  });

  test("so is the news, in all and by release", () => {
    const found = news(atPeersParameters(), current, QUARTER);
    for (const field of ["previous", "revisions", "releases", "updated"])
      assertClose(found[field], expected.news[field], 1e-12, 1);
    assertClose(found.nowcast.standardError, expected.news.standardError, 1e-12);
    expect(found.reestimation).toBe(0);
    const releases = expected.news.byRelease.toSorted((a, b) => Math.abs(b.impact) - Math.abs(a.impact));
    for (const field of ["series", "period"]) expect(fieldOf(found.byRelease, field)).toEqual(fieldOf(releases, field));
    for (const field of ["observed", "forecast", "weight", "impact"])
      assertClose(fieldOf(found.byRelease, field), fieldOf(releases, field), 1e-12);
  });

  test("the release of the target itself takes the backcast to the published value", () => {
    const found = news(atPeersParameters(), current, { target: "GDPC1", period: "2019Q3" });
    const [backcast] = expected.backcast;
    const { observed } = expected.news.byRelease.find(({ series }) => series === "GDPC1");
    assertClose(
      [found.previous, found.releases + found.revisions, found.updated],
      [backcast, observed - backcast, observed],
      1e-12,
    );
    expect([found.nowcast.standardError, found.byRelease[0].series]).toEqual([0, "GDPC1"]);
  });

  test.each([
    ["bySeries", (name) => name],
    ["byGroup", (name) => getSeries(economy, name).group],
  ])("so is the news %s", (field, labelOf) => {
    const { byRelease, revisionsBySeries } = expected.news;
    const impacts = news(atPeersParameters(), current, QUARTER)[field];
    expect(new Set(fieldOf(impacts, "name"))).toEqual(new Set(fieldOf(byRelease, "series").map(labelOf)));
    for (const impact of impacts) {
      const belongs = (name) => labelOf(name) === impact.name;
      const released = byRelease.filter(({ series }) => belongs(series));
      const revised = Object.entries(revisionsBySeries).filter(([name]) => belongs(name));
      assertClose(
        [impact.releases, impact.revisions],
        [sum(fieldOf(released, "impact")), sum(fieldOf(revised, 1))],
        1e-12,
        1,
      );
      expect(impact.revisedValues).toBe(revisions.filter(([name]) => belongs(name)).length);
    }
  });
});

function estimated({ blocks, idiosyncratic }, options = {}) {
  return nowcast(previous, { ...QUARTER, blocks, idiosyncratic, outliers: "keep", ...options });
}

// The factors are scaled differently, so only what does not depend on their scale is compared.
test.each(cases.filter(({ isMaximum }) => isMaximum))(
  "with $name, estimation reaches the maximum of statsmodels' likelihood",
  ({ core, ...expected }) => {
    const found = estimated(core, { tolerance: 1e-10 });
    const { converged, means, scales, logLikelihood, parameters } = found.model;
    expect(converged).toBe(true);
    assertEachClose([means, scales], [core.means, core.scales], 1e-12);
    assertClose(logLikelihood, expected.logLikelihood, 1e-8, 1);
    assertEachClose(cellOf(found), expected.nowcast, 1e-6);
    assertClose(parameters.persistence, core.parameters.persistence, 1e-6, 1);
    assertClose(parameters.variances, core.parameters.variances, 1e-6, 1);
    assertClose(estimated(core).model.logLikelihood, expected.logLikelihood, 1e-5, 1);
  },
);

test.each(cases.filter(({ isMaximum }) => !isMaximum))(
  "with $name, estimation passes 400 steps of statsmodels' EM",
  ({ core, logLikelihood }) => {
    const { model } = estimated(core);
    expect(model.converged).toBe(true);
    expect(model.logLikelihood).toBeGreaterThan(logLikelihood);
  },
);

test("a backtest on a real vintage finds statsmodels' nowcast from that vintage", () => {
  const { forecasts } = backtest(economy, {
    target: "GDPC1",
    vintages: { "2019-11-15": previous },
    models: { factor: { model: "factor", factors: 1, outliers: "keep", tolerance: 1e-10 } },
  });
  const found = forecasts.find(({ period }) => period === "2019Q4");
  expect(found).toMatchObject({ origin: "2019-11-15", horizon: 1 });
  assertEachClose(cellOf(found), cases[0].nowcast, 1e-6);
});
