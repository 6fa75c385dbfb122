import { describe, expect, test } from "vitest";
import { dynamicPanel } from "../../../bindings/index.ts";
import { summary } from "../../../bindings/report/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range, sum } from "../../support/matrix.ts";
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
import { localReference, sharedPanel, sharedTest } from "../../support/shared.ts";
import { autoregressivePanel, PATTERNS } from "./unbalanced-designs.js";

const { rows: table, autoregression: peer } = localReference("unbalanced-panel");
const rows = table.id.map((id, t) => ({ id, year: table.year[t], y: table.y[t] }));
const fit = (options = {}, data = rows) =>
  dynamicPanel(data, { outcome: "y", unit: "id", period: "year", draws: 19, seed: 3, level: 0.9, ...options });

/** Each unit's rows that have a lag, if there are two. */
const units = ascending(new Set(table.id))
  .map((id) => {
    const seen = new Map(rows.filter((row) => row.id === id && row.y !== null).map(({ year, y }) => [year, y]));
    const years = ascending(seen.keys()).filter((year) => seen.has(year - 1));
    return { years, lags: years.map((year) => seen.get(year - 1)), outcomes: years.map((year) => seen.get(year)) };
  })
  .filter(({ years }) => years.length >= 2);
const size = sum(units.map(({ years }) => years.length));

/** E sum x e / E sum x^2 for a stationary unit, from the covariances of every pair of its periods. */
function nickellBias(years, root) {
  const overPairs = (term) => sum(years.flatMap((t) => years.map((s) => term(t - s)))) / years.length;
  const squares = (years.length - overPairs((distance) => root ** Math.abs(distance))) / (1 - root ** 2);
  return -overPairs((distance) => (distance > 0 ? root ** (distance - 1) : 0)) / squares;
}

function slowFit(panel, corrected) {
  const [x, z] = [panel.flatMap(({ lags }) => centered(lags)), panel.flatMap(({ outcomes }) => centered(outcomes))];
  const within = dot(x, z) / dot(x, x);
  const correct = (factor) =>
    within +
    ((1 + within) * sum(panel.map(({ years, lags }) => (dot(centered(lags), lags) * factor(years)) / years.length))) /
      dot(x, x);
  const root = correct(() => 1);
  const gapFactor = (years) => nickellBias(years, root) / nickellBias(range(years.length), root);
  const estimate = corrected ? correct(gapFactor) : within;
  const scores = product(x, minus(z, x, estimate));
  return { estimate, error: Math.sqrt(dot(scores, scores)) / dot(x, x) };
}

function wildPanel(c, recursive, eta) {
  let at = -1;
  return units.map(({ years, lags, outcomes }) => {
    const scale = Math.sqrt(((1 - units.length / size) * years.length) / (years.length - 1));
    const residuals = centered(minus(outcomes, lags, c)).map((u) => scale * u);
    const drawn = { years, lags: [], outcomes: [] };
    years.forEach((year, t) => {
      at++;
      const missed = t > 0 ? year - years[t - 1] - 1 : 0;
      const variance = mean(product(residuals, residuals)) * sum(range(missed).map((j) => c ** (2 * j)));
      const own = c ** missed * (drawn.outcomes[t - 1] ?? 0) + Math.sqrt(variance) * eta[size + at];
      drawn.lags.push(recursive ? own : lags[t]);
      drawn.outcomes.push(c * drawn.lags[t] + residuals[t] * eta[at]);
    });
    return drawn;
  });
}

function slowDraws(scheme, corrected, weights) {
  const c = slowFit(units, corrected).estimate;
  const panels =
    scheme === "pairs"
      ? positionsDrawn(units.length, 19, 3).map((drawn) => drawn.map((i) => units[i]))
      : multipliersDrawn(2 * size, 19, 3, weights).map((eta) => wildPanel(c, scheme === "recursive-wild", eta));
  return panels.map((panel) => slowFit(panel, corrected));
}

test("the within estimate, its robust error and the effects are plm's", () => {
  const { coefficients, fixedEffects, sample } = fit({ estimator: "within" });
  assertClose([coefficients[0].estimate, coefficients[0].standardError], [...peer.estimates, ...peer.errors], 1e-12);
  assertClose(
    fixedEffects.map(({ estimate }) => estimate),
    fixedEffects.map(({ unit }) => peer.effects[unit]),
    1e-11,
  );
  expect(sample.observations + sample.rowsLeftOut.shortUnits).toBe(peer.rows);
});

test("the correction follows from each unit's own periods", () => {
  const { estimate, error } = slowFit(units, true);
  const [coefficient] = fit().coefficients;
  assertClose([coefficient.estimate, coefficient.standardError], [estimate, error], 1e-12);
});

describe.each(["recursive-wild", "fixed-wild", "pairs"])("%s", (scheme) => {
  test.each([
    ["corrected", "rademacher"],
    ["within", "normal"],
  ])("with the %s estimator and %s weights equals a slow refit", (estimator, weights) => {
    const result = fit({ scheme, estimator, weights });
    const { estimate, standardError, interval } = result.coefficients[0];
    const draws = slowDraws(scheme, estimator === "corrected", weights);
    assertClose(
      result.replicates,
      draws.map((draw) => draw.estimate),
      1e-10,
    );
    const critical = ascending(draws.map((draw) => Math.abs(draw.estimate - estimate) / draw.error))[17];
    assertClose(interval, [estimate - critical * standardError, estimate + critical * standardError], 1e-10);
    const bias = mean(slowDraws(scheme, false, weights).map((draw) => draw.estimate)) - result.estimates.within;
    assertClose(result.withinBias, bias, 1e-10, 1);
  });
});

test("absent rows and missing values, any order, dates and any scale give the same fit", () => {
  const { coefficients } = fit();
  const present = rows.filter(({ y }) => y !== null).reverse();
  expect(fit({}, present).coefficients).toEqual(coefficients);
  const monthly = rows.map((row) => ({ ...row, year: new Date(Date.UTC(2020, row.year - 2000, 1)) }));
  expect(fit({}, monthly).coefficients).toEqual(coefficients);
  for (const unit of [1e-80, 1e80]) {
    const moved = present.map((row) => ({ ...row, y: unit * (row.y + 1e3 * row.id) }));
    assertClose(fit({}, moved).coefficients[0].interval, coefficients[0].interval, 1e-9);
  }
});

test("every row is accounted for", () => {
  const paths = {
    a: [1, 4, 2, 8, 5, 7],
    b: [3, 1, 5, null, 9, 2, 6],
    c: [2, 7],
    d: [undefined, 4, 1, 3, undefined, 8],
  };
  const data = Object.entries(paths).flatMap(([id, path]) =>
    path.flatMap((y, year) => (y === undefined ? [] : [{ id, year, y }])),
  );
  const result = fit({ draws: 0 }, data);
  const rowsLeftOut = { missing: 1, lags: 4, gaps: 2, shortUnits: 1 };
  expect(result.sample).toEqual({ observations: 11, shortest: 2, longest: 5, shortUnits: 1, rowsLeftOut });
  expect(result.fixedEffects.map(({ unit }) => unit)).toEqual(["a", "b", "d"]);
  expect(result.warnings.slice(-3).join(" ")).toMatch(
    /1 unit without the 2 usable.*missing values: 1 row.*gap: 2 rows/,
  );
  expect(summary(result)).toContain("4 to lags, 2 to gaps, 1 to missing values, 1 in short units");
});

test("a term is the column that it stands for", () => {
  const before = ({ id, year }) => rows.find((row) => row.id === id && row.year === year - 1)?.y ?? null;
  const changes = rows.map((row) => ({
    ...row,
    y: row.y === null || before(row) === null ? null : row.y - before(row),
  }));
  expect(fit({ outcome: "diff(y)" }).coefficients).toEqual(fit({}, changes).coefficients);
  expect(fit({ outcome: "log(y)" }).warnings.join(" ")).toMatch(/"log\(y\)" does not exist in \d+ rows/);
});

test("a panel with no two units that have lags is refused, and says why", () => {
  const alternate = rows.filter(({ id, year }) => (id + year) % 2 === 0);
  assertFails(() => fit({}, alternate), "too-few-rows", /2 usable periods, but the most that a unit has is 0/);
});

const simulated = (design, root, random, options = {}) =>
  dynamicPanel(autoregressivePanel(design, root, random), { outcome: "y", unit: "unit", period: "period", ...options });

test("one missing value hardly moves the correction of a balanced panel", () => {
  const data = autoregressivePanel({ units: 100, length: 10, pattern: PATTERNS.balanced }, 0.6, generator(1));
  const correction = (y) => {
    const { estimates } = dynamicPanel({ ...data, y }, { outcome: "y", unit: "unit", period: "period", draws: 0 });
    return estimates.corrected - estimates.within;
  };
  assertClose(correction(data.y.with(5, null)), correction(data.y), 0.01);
});

test("short units and a root near one get warnings, and long units none", () => {
  const warnings = (length, root) =>
    simulated({ units: 400, length, pattern: PATTERNS["staggered entry"] }, root, generator(2), { draws: 0 }).warnings;
  expect(warnings(6, 0.6)).toEqual([expect.stringMatching(/still too low by about 0\.0[4-9].*Only the default/)]);
  expect(warnings(60, 0.95)[0]).toMatch(/near one/);
  expect(warnings(60, 0.3)).toEqual([]);
});

test.each(Object.keys(PATTERNS).slice(1))(
  "in the design %s, bias and coverage are no worse than in a balanced panel",
  (name) => {
    const [trials, root, random] = [100, 0.6, generator(7)];
    const design = { units: 60, length: 10, pattern: PATTERNS[name] };
    const fits = range(trials).map((seed) => simulated(design, root, random, { draws: 39, seed }));
    const biasOf = (estimator) => mean(fits.map(({ estimates }) => estimates[estimator])) - root;
    const balancedWithin = root + nickellBias(range(10), root);
    const balancedBias = balancedWithin + (1 + balancedWithin) / 10 - root;
    // An estimate's deviation is about 0.04, so three errors of the mean are 0.012. Those of the coverage are 6.5 points.
    expect(biasOf("within")).toBeLessThan(-0.1);
    expect(Math.abs(biasOf("corrected"))).toBeLessThan(Math.abs(balancedBias) + 0.012);
    expect(Math.abs(biasOf("bootstrapCorrected"))).toBeLessThan(0.02);
    const covered = fits.filter(({ coefficients: [{ interval }] }) => interval[0] < root && root < interval[1]);
    expect(covered.length / trials).toBeGreaterThan(0.95 - 0.065);
  },
);

sharedTest("the firms of Arellano and Bond need no further option", async () => {
  const firms = await sharedPanel("empl-uk.csv", { layout: "rows" });
  const result = dynamicPanel(firms, { outcome: "log(emp)", unit: "firm", period: "year" });
  // plm(log(emp) ~ lag(log(emp)), EmplUK, model = "within")
  assertClose(result.estimates.within, 0.8844444069612, 1e-10);
  expect(result).toMatchObject({ units: 140, sample: { observations: 891, shortest: 6, longest: 8 } });
  expect(result.warnings[0]).toMatch(/unit circle/);
});
