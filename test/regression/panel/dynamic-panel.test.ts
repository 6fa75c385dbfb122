import { describe, expect, test } from "vitest";
import { dynamicPanel, ols } from "../../../bindings/index.ts";
import { readPanel } from "../../../bindings/io/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import {
  ascending,
  centered,
  mean,
  minus,
  multipliersDrawn,
  positionsDrawn,
  product,
} from "../../support/regression.ts";

const [UNITS, PERIODS] = [7, 6];
const paths = generator(1)
  .matrix(UNITS, PERIODS + 1)
  .map((shocks, i) =>
    shocks.map(
      (_, t) =>
        i +
        dot(
          shocks.slice(0, t + 1),
          range(t + 1).map((s) => 0.5 ** (t - s)),
        ),
    ),
  );
const toRows = (panel) => panel.flatMap((path, i) => path.map((y, t) => ({ firm: `f${i}`, year: 2000 + t, y })));
const columns = { outcome: "y", unit: "firm", period: "year" };
const fit = (options = {}, rows = toRows(paths)) => dynamicPanel(rows, { ...columns, draws: 39, seed: 3, ...options });

function slowFit(lags, outcomes, corrected) {
  const [x, z] = [lags.flatMap(centered), outcomes.flatMap(centered)];
  const within = dot(x, z) / dot(x, x);
  const estimate = corrected ? within + (1 + within) / PERIODS : within;
  const scores = product(x, minus(z, x, estimate));
  return { estimate, error: Math.sqrt(dot(scores, scores)) / dot(x, x) };
}

function slowDraws(scheme, corrected, weights) {
  const [lags, outcomes] = [paths.map((path) => path.slice(0, -1)), paths.map((path) => path.slice(1))];
  if (scheme === "pairs")
    return positionsDrawn(UNITS, 39, 3).map((units) =>
      slowFit(
        units.map((i) => lags[i]),
        units.map((i) => outcomes[i]),
        corrected,
      ),
    );
  const c = slowFit(lags, outcomes, corrected).estimate;
  // The kernel draws its multipliers period by period, for the seven units and an eighth that pads them to an even number.
  return multipliersDrawn(8 * PERIODS, 39, 3, weights).map((v) => {
    const drawn = range(UNITS).map((i) => {
      const remainders = minus(outcomes[i], lags[i], c);
      const path = [mean(remainders) / (1 - c)];
      centered(remainders).forEach(
        (u, t) =>
          void path.push(mean(remainders) + c * (scheme === "fixed-wild" ? lags[i][t] : path[t]) + u * v[8 * t + i]),
      );
      return path;
    });
    return slowFit(
      scheme === "fixed-wild" ? lags : drawn.map((path) => path.slice(0, -1)),
      drawn.map((path) => path.slice(1)),
      corrected,
    );
  });
}

test("the within estimate, its error and the effects are those of a regression on unit dummies", () => {
  const rows = paths.flatMap((path, i) => range(PERIODS).map((t) => ({ y: path[t + 1], lag: path[t], firm: `f${i}` })));
  const [slope, ...dummies] = ols(rows, { outcome: "y", constant: false, covariance: "hc0" }).coefficients;
  const result = fit({ estimator: "within" });
  assertClose(
    [result.coefficients[0].estimate, result.coefficients[0].standardError],
    [slope.estimate, slope.standardError],
    1e-12,
  );
  assertClose(
    result.fixedEffects.map(({ estimate }) => estimate),
    dummies.map(({ estimate }) => estimate),
    1e-12,
  );
  assertClose(result.estimates.corrected, slope.estimate + (1 + slope.estimate) / PERIODS, 1e-12);
});

describe.each(["recursive-wild", "fixed-wild", "pairs"])("%s", (scheme) => {
  test.each([
    ["corrected", "rademacher"],
    ["within", "normal"],
    ["corrected", "mammen"],
  ])("with the %s estimator and %s weights equals the paper's steps", (estimator, weights) => {
    const result = fit({ scheme, estimator, ...(scheme !== "pairs" && { weights }), level: 0.9 });
    const { estimate, standardError, interval } = result.coefficients[0];
    const draws = slowDraws(scheme, estimator === "corrected", weights);
    assertClose(
      result.replicates,
      draws.map((draw) => draw.estimate),
      1e-11,
    );
    const critical = ascending(draws.map((draw) => Math.abs(draw.estimate - estimate) / draw.error))[35];
    assertClose(interval, [estimate - critical * standardError, estimate + critical * standardError], 1e-10);
    const bias = mean(slowDraws(scheme, false, weights).map((draw) => draw.estimate)) - result.estimates.within;
    assertClose(result.withinBias, bias, 1e-11, 1);
    expect(result.estimates.bootstrapCorrected).toBe(
      scheme === "recursive-wild" ? result.estimates.within - result.withinBias : undefined,
    );
    const valid = scheme === "recursive-wild" || (scheme === "pairs" && estimator === "corrected");
    expect([result.valid, result.warnings.length]).toEqual([valid, Number(!valid)]);
  });
});

test("the order of rows, the form of the data, units and each unit's level do not matter", async () => {
  expect(fit({}, toRows(paths).reverse())).toEqual(fit());
  const csv = `firm,year,y\n${toRows(paths)
    .map(({ firm, year, y }) => `${firm},${year}-12-31,${y}`)
    .join("\n")}`;
  expect(fit({}, await readPanel(csv, { layout: "rows" }))).toEqual(fit());
  expect(
    fit(
      {},
      toRows(paths).map((row) => ({ ...row, year: new Date(Date.UTC(2020, row.year - 2000, 1)) })),
    ),
  ).toEqual(fit());
  for (const unit of [1e-80, 1e80])
    assertClose(
      fit({}, toRows(paths.map((path, i) => path.map((y) => unit * (y + 1e5 * i))))).coefficients[0].interval,
      fit().coefficients[0].interval,
      1e-9,
    );
});

test("an estimate past one gets a warning and finite draws", () => {
  const result = fit({}, toRows(paths.map((path) => path.map((y, t) => y + 5 * t))));
  expect(result.warnings).toEqual([expect.stringContaining("unit circle")]);
  expect(result.coefficients[0].interval.every(Number.isFinite)).toBe(true);
});

test("repeated rows, and short and flat panels, are refused by name", () => {
  const rows = toRows(paths);
  assertFails(() => fit({}, [...rows, rows[8]]), "repeated-date", /unit "f1" in period "2001"/);
  assertFails(() => fit({}, rows.with(9, { ...rows[9], firm: null })), "missing-value", /"firm".*row 10/);
  assertFails(
    () =>
      fit(
        {},
        rows.filter(({ year }) => year < 2002),
      ),
    "too-few-rows",
    /3 periods/,
  );
  assertFails(() => fit({}, rows.slice(0, 7)), "too-few-rows", /2 units/);
  assertFails(
    () =>
      fit(
        {},
        rows.map((row) => ({ ...row, y: row.firm.length })),
      ),
    "constant-series",
  );
  assertFails(
    () =>
      fit(
        {},
        rows.map((row) => ({ ...row, year: `wave ${row.year}` })),
      ),
    "invalid-date",
  );
});
