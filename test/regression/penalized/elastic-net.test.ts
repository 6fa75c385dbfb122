import fc from "fast-check";
import { expect, test } from "vitest";
import { elasticNet } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, dot, range, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, estimatesOf, mean, minus, ones, regress } from "../../support/regression.ts";
import { fredPanel, sharedReference, sharedTest } from "../../support/shared.ts";
import { named } from "../../support/slow-vecm.ts";

const deviation = (x) => Math.sqrt(mean(centered(x).map((value) => value * value)));
const standardized = (x) => centered(x).map((value) => value / deviation(x));

sharedTest("the path matches glmnet on FRED-MD", async () => {
  const { series } = await fredPanel();
  const columns = Object.fromEntries(series.map(({ name, values }) => [name, [...values.slice(0, -1)]]));
  const scale = (x) => {
    const size = deviation(x);
    return centered(x).map((value) => value / size);
  };
  const data = {
    ...Object.fromEntries(Object.entries(columns).map(([name, x]) => [name, scale(x)])),
    next: scale([...series.find(({ name }) => name === "INDPRO").values.slice(1)]),
  };
  for (const { alpha, penaltyFactors, fits } of sharedReference("elastic-net").cases) {
    const penaltyWeights = Object.fromEntries((penaltyFactors ?? []).map((weight, j) => [series[j].name, weight]));
    const { path } = elasticNet(data, {
      outcome: "next",
      constant: false,
      mixing: alpha,
      penalty: fits.map(({ lambda }) => lambda),
      penaltyWeights,
      folds: 0,
    });
    assertClose(
      path.map(({ estimates }) => estimates),
      fits.map(({ coefficients }) => coefficients),
      1e-8,
    );
    expect(path.map(({ estimates }) => estimates.filter((value) => value !== 0).length)).toEqual(
      fits.map(({ nonzero }) => nonzero),
    );
  }
});

test("the path meets the optimality conditions, with collinear and surplus regressors", () => {
  fc.assert(
    fc.property(fc.nat(1000), fc.integer({ min: 1, max: 30 }), fc.constantFrom(1, 0.5, 0), (seed, count, mixing) => {
      const random = generator(seed);
      const common = random.vector(20);
      const drawn = random
        .matrix(count, 20)
        .map((x, j) => x.map((value, t) => 10 ** (j % 5) * (value + 4 * common[t] + 9)));
      const x = [...drawn, drawn[0]];
      const outcome = common.map((value) => value + random.normal());
      const { path } = elasticNet({ outcome, ...named(x) }, { outcome: "outcome", mixing, folds: 0 });
      for (const { penalty, estimates } of path.filter((_, i) => i % 11 === 0)) {
        const residuals = minus(outcome, apply(transpose([ones(20), ...x]), estimates));
        const excess = x.map((column, j) => {
          const b = estimates[j + 1] * deviation(column);
          const slope = dot(standardized(column), residuals) / 20 - penalty * (1 - mixing) * b;
          return b === 0 ? Math.max(Math.abs(slope) - penalty * mixing, 0) : slope - penalty * mixing * Math.sign(b);
        });
        assertClose([mean(residuals), excess], range(count + 2).fill(0), 1e-8, 1);
      }
      if (mixing > 0) expect(path[0].estimates.slice(1).filter((value) => Math.abs(value) > 1e-12)).toEqual([]);
    }),
    { seed: 1, numRuns: 25 },
  );
});

const x = generator(1).matrix(5, 60);
const outcome = generator(2)
  .vector(60)
  .map((value, t) => value + x[0][t] - 0.5 * x[1][t]);
const data = { outcome, ...named(x) };

test("with no penalty the fit is least squares", () => {
  assertClose(
    estimatesOf(elasticNet(data, { outcome: "outcome", penalty: 0 })),
    regress([ones(60), ...x], outcome).coefficients,
    1e-11,
  );
});

test("cross-validation refits without each run of rows", () => {
  const penalty = [0.5, 0.2, 0.05, 0.01];
  const errors = penalty.map((value) =>
    range(3).map((fold) => {
      const inside = (_, t) => Math.floor(t / 20) === fold;
      const rest = Object.fromEntries(
        Object.entries(data).map(([name, values]) => [name, values.filter((_, t) => !inside(_, t))]),
      );
      const fitted = apply(
        transpose([ones(60), ...x]),
        estimatesOf(elasticNet(rest, { outcome: "outcome", penalty: value })),
      );
      return mean(
        minus(outcome, fitted)
          .filter(inside)
          .map((e) => e * e),
      );
    }),
  );
  const [least, simpler] = ["least-error", "one-error"].map((choice) =>
    elasticNet(data, { outcome: "outcome", penalty, folds: 3, choice }),
  );
  const means = errors.map(mean);
  assertClose(
    least.path.map(({ error }) => error),
    means,
    1e-10,
  );
  assertClose(
    least.path.map(({ standardError }) => standardError),
    errors.map((byFold) => deviation(byFold) / Math.SQRT2),
    1e-10,
  );
  const best = means.indexOf(Math.min(...means));
  expect([least.penalty, simpler.penalty]).toEqual([
    penalty[best],
    penalty[means.findIndex((error) => error <= means[best] + deviation(errors[best]) / Math.SQRT2)],
  ]);
});

test("bad input is refused by name", () => {
  assertFails(() => elasticNet({ ...data, flat: ones(60) }, { outcome: "outcome" }), "constant-series", /"flat"/);
  assertFails(() => elasticNet(data, { outcome: "outcome", penaltyWeights: { y9: 1 } }), "unknown-series", /"y9"/);
  assertFails(() => elasticNet(data, { outcome: "outcome", mixing: 2 }), "invalid-option");
});
