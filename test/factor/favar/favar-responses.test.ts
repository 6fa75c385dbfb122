import { describe, expect, test } from "vitest";
import { createSeries, favar, forecast, impulseResponse, vectorAutoregression } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { apply, cumulate, dot, identity, rowsOf, sum, times, transpose } from "../../support/matrix.ts";
import { ascending, centered, mean, multipliersDrawn, product } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";
import { data, MODEL, pathsOf, rate, slowFavar, T, x } from "./slow-favar.ts";

test.each([
  ["short-run", "cholesky"],
  ["long-run", "long-run"],
])("with as many factors as series, %s shocks are a VAR's, and the two procedures agree", (identification, same) => {
  const few = named(x.slice(0, 3).map((values, i) => values.map((value) => 10 ** i * value + 5)));
  const [fit, plain] = [favar(few, { factors: 3, lags: 2, identification }), vectorAutoregression(few, { lags: 2 })];
  const [ofFavar, ofVar] = [
    impulseResponse(fit, { draws: 0 }),
    impulseResponse(plain, { draws: 0, identification: same }),
  ];
  assertClose(pathsOf(ofFavar), pathsOf(ofVar), 1e-9);
  assertClose(pathsOf(ofFavar, "standardErrors"), pathsOf(ofVar, "standardErrors"), 1e-6);
  assertClose(pathsOf(ofFavar, "estimates", "varianceShares"), pathsOf(ofVar, "estimates", "varianceShares"), 1e-9);
  for (const key of ["estimates", "standardErrors"])
    assertClose(...[fit, plain].map((model) => rowsOf(forecast(model, { horizon: 3 })[key])), 1e-9);
  const bands = { draws: 99, seed: 1, interval: "percentile", biasCorrection: true };
  for (const procedure of ["a", "b"])
    assertClose(
      pathsOf(impulseResponse(fit, { ...bands, procedure }), "upper"),
      pathsOf(impulseResponse(plain, { ...bands, identification: same }), "upper"),
      0.02,
    );
  assertClose(...["a", "b"].map((procedure) => pathsOf(impulseResponse(fit, { ...bands, procedure }), "lower")), 1e-7);
});

describe.each([0, 1])("with %i own lags", (ownLags) => {
  const fit = favar(data, { ...MODEL, ownLags });
  const model = slowFavar(x, rate, ownLags);
  const response = ({ loadings, slopes, impactFor, anchors, equations }) => {
    const [onImpact, next] = [identity(3), slopes].map((psi) => times([loadings[5]], psi, impactFor(anchors))[0][2]);
    return [onImpact, next + (equations[5].coefficients[4] ?? 0) * onImpact];
  };
  const chosen = { series: "y6", shocks: "rate", horizon: 1 };

  test("responses and forecasts pass through each series' equation", () => {
    assertClose(pathsOf(impulseResponse(fit, { ...chosen, draws: 0 })), response(model), 1e-9);
    const ahead = model.dynamics.map(({ coefficients }) =>
      dot(coefficients, [1, ...model.allFactors.map((g) => g[T - 1])]),
    );
    const { estimates, standardErrors } = forecast(fit);
    assertClose(estimates.series[5].values, dot(model.equations[5].coefficients, [1, ...ahead, x[5][T - 1]]), 1e-9);
    assertClose(
      standardErrors.series[5].values[0] ** 2,
      dot(model.loadings[5], apply(model.covariance, model.loadings[5])) +
        mean(model.equations[5].residuals.map((e) => e * e)),
      1e-9,
    );
  });

  test.each(["a", "b"])("procedure %s equals slow refits, and Hall's band mirrors Efron's", (procedure) => {
    const length = T - ownLags;
    const draws = multipliersDrawn(64 + 24 * length, 39, 2, "rademacher").map((v) => {
      const path = [model.allFactors.map(([first]) => first)];
      for (let t = 0; t < 64; t++)
        path.push(
          model.dynamics.map(
            ({ coefficients, residuals }) =>
              dot(coefficients, [1, ...path[t]]) + Math.sqrt(64 / 60) * residuals[t] * v[t],
          ),
        );
      const panel = model.equations.map(({ coefficients, residuals }, i) => {
        const errors = product(centered(residuals), v.slice(64 + i * length));
        const y = x[i].slice(0, ownLags);
        for (let t = ownLags; t < T; t++) y.push(dot(coefficients, [1, ...path[t], y.at(-1)]) + errors[t - ownLags]);
        return y;
      });
      const allFactors = transpose(path);
      return response(
        slowFavar(panel, allFactors[2], ownLags, procedure === "b" ? allFactors.slice(0, 2) : undefined),
      )[1];
    });
    const options = {
      ...chosen,
      procedure,
      scheme: "wild-by-period",
      weights: "rademacher",
      biasCorrection: false,
      draws: 39,
      level: 0.9,
      seed: 2,
    };
    const [efron, hall] = ["percentile", "basic"].map(
      (interval) => impulseResponse(fit, { ...options, interval }).responses[0],
    );
    assertClose(
      [efron.lower[1], efron.upper[1]],
      [1, 37].map((at) => ascending(draws)[at]),
      1e-5,
    );
    assertClose(hall.upper[1], 2 * efron.estimates[1] - efron.lower[1], 1e-12);
  });
});

test("normal bands add the loadings' own robust variance", () => {
  const fit = favar(data, MODEL);
  const [{ standardErrors }] = impulseResponse(fit, { series: "rate", shocks: "y3", horizon: 1, draws: 0 }).responses;
  const [drawn] = impulseResponse(fit, {
    series: "rate",
    shocks: "y3",
    horizon: 1,
    procedure: "b",
    scheme: "wild",
    biasCorrection: false,
    interval: "normal",
    draws: 1999,
    seed: 1,
  }).responses;
  assertClose(
    standardErrors,
    drawn.upper.map((upper, h) => (upper - drawn.estimates[h]) / 1.96),
    0.15,
  );
});

test("the correction raises persistence by about the same in both procedures", () => {
  const total = (options) =>
    sum(
      impulseResponse(favar(data, MODEL), { series: "y3", shocks: "y3", draws: 299, seed: 1, ...options }).responses[0]
        .estimates,
    );
  const plain = total({ biasCorrection: false });
  expect(
    [total({}), total({ procedure: "b" })].map((corrected) => corrected > 1.03 * plain && corrected < 1.5 * plain),
  ).toEqual([true, true]);
});

test("responses are in each series' units, and levels undo its differences", () => {
  const levels = Object.entries(data).map(([name, values]) =>
    createSeries(name === "y6" ? cumulate(values).map((value) => 1000 * value) : values, {
      name,
      start: "2000-01",
      ...(name === "y6" && { pendingTransformation: "difference" }),
    }),
  );
  const options = { series: ["y6", "y7"], shocks: "rate", draws: 0 };
  const model = { ...MODEL, standardize: true };
  const [sixth, seventh] = pathsOf(
    impulseResponse(
      favar(Object.fromEntries(Object.entries(data).map(([name, values]) => [name, values.slice(1)])), model),
      options,
    ),
  );
  const inLevels = pathsOf(impulseResponse(favar(levels, model), { ...options, levels: true }));
  assertClose([inLevels[0].map((value) => value / 1000), inLevels[1]], [cumulate(sixth), seventh], 1e-9);
});
