import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { forecast, getSeries, news, nowcast, update } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { asFit, fullStateSmooth, monthName, randomModel, simulate, toPanel } from "../../support/factor-model.ts";
import { range, rowsOf, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";

const MONTHS = 48;
const AHEAD = 6;

/** A model, and data with scattered holes, a month missing throughout, a late start, a long gap and a ragged edge. */
function randomCase(seed) {
  const random = generator(seed);
  const blocks = range(random.integer(1, 2)).map(() => ({ factors: random.integer(1, 2), lags: random.integer(1, 3) }));
  const idiosyncratic = random.uniform() < 0.25 ? "white" : "ar1";
  const core = randomModel(random, {
    monthly: random.integer(2, 9),
    quarterly: random.integer(0, 2),
    blocks,
    idiosyncratic,
  });
  const rows = simulate(random, core, MONTHS, 0.3 * random.uniform());
  const absent = (t, i) =>
    t === 20 || (i === 0 && t < 7) || (i === 1 && t > 25 && t < 37) || (i > 0 && t >= MONTHS - (i % 4));
  const holed = rows.map((row, t) => row.map((value, i) => (absent(t, i) ? null : value)));
  [holed[0][1], holed[MONTHS - 1][0]] = [0.5, -0.5];
  return { random, core, rows: holed, fit: asFit(core, toPanel(core.names, holed)) };
}

const padded = (rows) => [...rows, ...range(AHEAD).map(() => rows[0].map(() => null))];
const forRandomCases = (check, numRuns) =>
  fc.assert(
    fc.property(fc.nat(), (seed) => check(randomCase(seed))),
    { seed: 1, numRuns },
  );

describe("the collapsed filter agrees with one that has a state for every series", () => {
  test("in the likelihood and the factors", () => {
    forRandomCases(({ core, rows, fit }) => {
      const [ours, full] = [update(fit, fit.data), fullStateSmooth(core, rows)];
      const factors = (panel) => rowsOf(panel).map((row) => row.slice(0, ours.factors.series.length));
      assertClose(ours.logLikelihood, full.logLikelihood, 1e-11);
      assertClose(rowsOf(ours.factors), factors(full.smoothed.estimates), 1e-9);
      assertClose(rowsOf(ours.factorStandardErrors), factors(full.smoothed.standardErrors), 1e-9);
    }, 60);
  });

  test("in backcasts, nowcasts and forecasts of any cell", () => {
    forRandomCases(({ core, rows, fit }) => {
      const full = fullStateSmooth(core, padded(rows));
      for (const [i, target] of core.names.entries()) {
        for (const t of [2, 20, 29, MONTHS - 1, MONTHS + 5]) {
          const { estimate, standardError } = nowcast(fit, { target, period: monthName(t) });
          assertClose(
            [estimate, standardError ** 2],
            [full.cell(t, i).estimate, full.cell(t, i).standardError ** 2],
            1e-9,
            1,
          );
        }
      }
    }, 25);
  });

  test("in forecasts of all series from their ragged edges", () => {
    forRandomCases(({ core, rows, fit }) => {
      const full = fullStateSmooth(core, padded(rows));
      const ahead = forecast(fit, { horizon: AHEAD });
      for (const [i, name] of core.names.entries()) {
        const last = rows.findLastIndex((row) => row[i] !== null);
        const cells = range(MONTHS + AHEAD)
          .filter((t) => t > last && (name[0] === "m" || t % 3 === 2))
          .map((t) => full.cell(t, i));
        assertClose(
          getSeries(ahead.estimates, name).values,
          cells.map(({ estimate }) => estimate),
          1e-9,
          1,
        );
        assertClose(
          getSeries(ahead.standardErrors, name).values,
          cells.map(({ standardError }) => standardError),
          1e-9,
          1,
        );
      }
    }, 25);
  });

  test("over a long complete sample, where both reach a steady state", () => {
    const random = generator(1);
    const core = randomModel(random, { monthly: 12, quarterly: 1, blocks: [{ factors: 2, lags: 2 }] });
    const rows = simulate(random, core, 900);
    const ours = update(asFit(core, toPanel(core.names, rows)), toPanel(core.names, rows));
    const full = fullStateSmooth(core, rows);
    assertClose(ours.logLikelihood, full.logLikelihood, 1e-12);
    assertClose(ours.factorStandardErrors.series[1].values, full.smoothed.standardErrors.series[1].values, 1e-10);
  });
});

test("news sums exactly, and each weight is what a unit more of that release would do", () => {
  forRandomCases(({ random, core, rows, fit }) => {
    // The new vintage revises and withdraws some values, and fills some gaps.
    const next = rows.map((row, t) =>
      row.map((value, i) => {
        const draw = random.uniform();
        if (value === null) return draw < 0.3 && (core.names[i][0] === "m" || t % 3 === 2) ? random.normal() : null;
        return draw < 0.03 ? null : value + (draw < 0.1 ? random.normal() : 0);
      }),
    );
    const [i, t] = [random.integer(0, core.names.length - 1), [20, MONTHS - 1, MONTHS + 2][random.integer(0, 2)]];
    const given = (data) => fullStateSmooth(core, padded(data));
    const common = given(next.map((row, s) => row.map((value, j) => (rows[s][j] === null ? null : value))));
    const [before, revised, after] = [given(rows), common, given(next)].map(({ cell }) => cell(t, i).estimate);
    const result = news(fit, toPanel(core.names, next), { target: core.names[i], period: monthName(t) });
    const { previous, revisions, releases, reestimation, updated, byRelease, bySeries, byGroup } = result;
    assertClose(
      [previous, revisions, releases, reestimation, updated],
      [before, revised - before, after - revised, 0, after],
      1e-9,
      1,
    );
    for (const impacts of [bySeries, byGroup])
      assertClose(sum(impacts.map((one) => one.releases + one.revisions)), updated - previous, 1e-10, 1);
    for (const { series, period, observed, forecast: expected, weight, impact } of byRelease.slice(0, 3)) {
      const month =
        12 * (Number(period.slice(0, 4)) - 2000) + (period[4] === "Q" ? 3 : 1) * Number(period.slice(5)) - 1;
      const j = core.names.indexOf(series);
      const bumped = given(next.map((row, s) => row.map((value, k) => (s === month && k === j ? value + 1 : value))));
      const exact = [next[month][j], common.cell(month, j).estimate, bumped.cell(t, i).estimate - after];
      assertClose([observed, expected, weight, impact], [...exact, exact[2] * (exact[0] - exact[1])], 1e-9, 1);
    }
  }, 30);
});

test("data for a quarter's last month move its nowcast", () => {
  const { core, rows, fit } = randomCase(8);
  const changed = rows.map((row, t) => (t === MONTHS - 1 ? [row[0] + 1, ...row.slice(1)] : row));
  const before = nowcast(fit, { target: core.names.at(-1), period: monthName(MONTHS + 2) });
  const after = update(before, toPanel(core.names, changed));
  expect(after.period).toBe(before.period);
  assertClose(
    after.estimate,
    fullStateSmooth(core, padded(changed)).cell(MONTHS + 2, core.names.length - 1).estimate,
    1e-10,
    1,
  );
  expect(after.estimate).not.toBe(before.estimate);
});
