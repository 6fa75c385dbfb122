import { describe, expect, test } from "vitest";
import { kalmanSmooth, stateSpaceLogLikelihood } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { diagonal, identity, range, rowsOf } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { localLevel } from "./local-level.ts";

test("the steady state changes nothing, also when gaps break it", () => {
  const random = generator(2);
  const y = random.matrix(900, 2).map((row, t) => (t === 300 || (t > 600 && t < 700) ? [null, row[1]] : row));
  const constant = {
    design: random.matrix(2, 3),
    observationCovariance: random.covariance(2),
    transition: random.stable(3),
    stateCovariance: random.covariance(3),
  };
  // Shocks that change sign every period leave the model as it is, but no two periods look alike.
  const varying = { ...constant, selection: y.map((_, t) => diagonal(range(3).map(() => (-1) ** t))) };
  const [fast, slow] = [constant, varying].map((system) => kalmanSmooth(y, { system, covariances: true }));
  assertClose(stateSpaceLogLikelihood(y, { system: constant }), slow.logLikelihood, 1e-13);
  assertClose(
    [rowsOf(fast.smoothed.estimates), fast.smoothed.covariances],
    [rowsOf(slow.smoothed.estimates), slow.smoothed.covariances],
    1e-13,
  );
});

describe("a level with regressors as diffuse states", () => {
  const random = generator(3);
  const [y, x] = [random.vector(40), random.vector(40)];
  const smooth = (columns) =>
    kalmanSmooth(y, {
      system: {
        design: y.map((_, t) => [[1, ...columns.map((column) => column[t])]]),
        observationCovariance: 1,
        transition: identity(columns.length + 1),
        stateCovariance: diagonal([0.1, ...columns.map(() => 0)]),
        stateNames: ["level", ...columns.map((_, k) => `beta${k + 1}`)],
      },
    });

  test.each([1e-8, 1e12])("in units of %d changes only by those units", (unit) => {
    const [plain, scaled] = [1, unit].map((scale) => smooth([x.map((value) => scale * value)]));
    assertClose(scaled.logLikelihood, plain.logLikelihood - Math.log(unit), 1e-12);
    for (const part of ["estimates", "standardErrors"]) {
      assertClose(
        rowsOf(scaled.smoothed[part]).map(([a, b]) => [a, b * unit]),
        rowsOf(plain.smoothed[part]),
        1e-10,
      );
    }
  });

  test("stays diffuse until a late dummy switches on", () => {
    expect(smooth([x, y.map((_, t) => Number(t >= 30))])).toMatchObject({
      diffusePeriods: 31,
      unidentifiedStates: [],
      warnings: [],
    });
  });

  test("names the states that the data never identify, and still estimates the others", () => {
    const [single, doubled] = [smooth([x]), smooth([x, x.map((value) => 0.3 * value)])];
    expect(doubled).toMatchObject({ diffusePeriods: 40, unidentifiedStates: ["beta1", "beta2"] });
    expect(doubled.warnings[0]).toMatch(/never identify "beta1", "beta2"/);
    expect(rowsOf(doubled.smoothed.standardErrors)[0].slice(1)).toEqual([Infinity, Infinity]);
    assertClose(rowsOf(doubled.signals.standardErrors), rowsOf(single.signals.standardErrors), 1e-10);
    assertClose(doubled.smoothed.estimates.series[0].values, single.smoothed.estimates.series[0].values, 1e-10);
  });
});

test("with no data at all, the smoother returns the prior", () => {
  const { smoothed, logLikelihood } = kalmanSmooth([null, null], {
    system: { ...localLevel, initial: { mean: 3, covariance: 4 } },
  });
  assertClose(
    [logLikelihood, rowsOf(smoothed.estimates), rowsOf(smoothed.standardErrors)],
    [0, 3, 3, 2, Math.sqrt(4.5)],
    1e-15,
  );
});
