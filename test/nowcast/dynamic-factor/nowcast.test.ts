import { describe, expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { getSeries, news, nowcast, transform, update } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { asFit, fullStateSmooth, monthName } from "../../support/factor-model.ts";
import { rowsOf } from "../../support/matrix.ts";
import { sharedReference, sharedTest } from "../../support/shared.ts";
import { coreOf, forRandomCases, MONTHS, padded, STATSMODELS_FILES, vintage } from "./cases.ts";

describe("the collapsed filter agrees with one that has a state for every series", () => {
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
});

describe("on the built-in data", () => {
  const current = nowcast(usEconomy());

  test("the interval covers the published 2.57", () => {
    expect(current).toMatchObject({ target: "GDPC1", period: "2022Q3", unit: "annualized percent", level: 0.95 });
    expect(2.57).toSatisfy((published) => current.interval[0] < published && published < current.interval[1]);
    expect(current.model.blocks.map(({ name }) => name)).toEqual(["Global", "Real", "Labor"]);
  });

  test("a published value is its own nowcast", () => {
    const growth = transform(getSeries(usEconomy(), "GDPC1")).values[139];
    expect(nowcast(current, { period: "2019Q4" })).toMatchObject({ estimate: growth, standardError: 0 });
  });

  test("a log difference is annualized on request, in the news too", () => {
    const logged = (vintage) => transform(usEconomy({ vintage }), { transformation: { GDPC1: "log-difference" } });
    const asGiven = nowcast(logged("previous"), { factors: 1 });
    const annual = nowcast(asGiven, { annualize: true });
    assertClose([annual.estimate, annual.standardError], [400 * asGiven.estimate, 400 * asGiven.standardError], 1e-14);
    expect([asGiven.unit, annual.unit]).toEqual(["log difference", "annualized percent (400 x log difference)"]);
    assertClose(news(annual, logged("current")).releases, 400 * news(asGiven, logged("current")).releases, 1e-12);
  });
});

describe.each(STATSMODELS_FILES)("at the parameters of statsmodels in %s.json", (file) => {
  sharedTest("the likelihood, factors and nowcast match", async () => {
    const [reference, data] = [sharedReference(file), await vintage("2016-12-16")];
    const fit = update(asFit(coreOf(reference, reference.em), data), data);
    const { estimate, standardError, period } = nowcast(fit);
    expect(period).toBe("2016Q4");
    assertClose(fit.logLikelihood, reference.em.logLikelihood, 1e-10);
    assertClose(rowsOf(fit.factors), reference.em.smoothedFactors, 1e-8);
    assertClose([estimate, standardError], [reference.em.nowcast, reference.em.standardError], 1e-8);
  });
});
