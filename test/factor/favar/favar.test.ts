import { describe, expect, test } from "vitest";
import { createSeries, favar, forecast, impulseResponse, vectorAutoregression } from "../../../bindings/index.ts";
import { cholesky } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  cumulate,
  dot,
  identity,
  invert,
  outer,
  plus,
  rowsOf,
  scaled,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ascending, centered, mean, multipliersDrawn, ones, product, regress } from "../../support/regression.ts";
import { factorPanel, slowComponents } from "../../support/slow-factors.ts";
import { named, residualsOn } from "../../support/slow-vecm.ts";

const T = 65;
const { x, factors } = factorPanel(generator(1), 24, 3, T);
const rate = factors[2];
const data = { ...named(x), rate };
const MODEL = { factors: 2, observed: "rate", anchors: ["y3", "y1"], lags: 1, standardize: false };
const pathsOf = (result, field = "estimates", key = "responses") => result[key].map((path) => path[field]);

/** One lag, with the anchors y3, y1 and the rate. */
function slowFavar(
  panel,
  observed,
  ownLags = 0,
  latent = slowComponents(residualsOn([ones(T), observed], panel), 2).factors,
) {
  const drivers = [...latent, observed];
  const dynamics = drivers.map((g) =>
    regress([ones(T - 1), ...drivers.map((other) => other.slice(0, -1))], g.slice(1)),
  );
  const errors = dynamics.map(({ residuals }) => residuals);
  const equations = panel.map((y) =>
    regress(
      [...[ones(T), ...drivers].map((g) => g.slice(ownLags)), ...(ownLags ? [y.slice(0, -1)] : [])],
      y.slice(ownLags),
    ),
  );
  const loadings = [...equations.map(({ coefficients }) => coefficients.slice(1, 4)), [0, 0, 1]];
  const covariance = scaled(outer(errors, errors), 1 / (T - 5));
  const impactFor = (m) => times(invert(m).inverse, cholesky(outer(times(m, covariance), m)));
  return {
    drivers,
    dynamics,
    errors,
    equations,
    loadings,
    covariance,
    impactFor,
    anchors: [2, 0, 24].map((i) => loadings[i]),
    slopes: dynamics.map(({ coefficients }) => coefficients.slice(1)),
  };
}

const slow = slowFavar(x, rate);

test("the three schemes make their own effects triangular, in either direction", () => {
  const longRun = times(slow.anchors, invert(plus(identity(3), slow.slopes, -1)).inverse);
  assertClose(favar(data, MODEL).impact, slow.impactFor(slow.anchors), 1e-9);
  assertClose(favar(data, { ...MODEL, identification: "long-run" }).impact, slow.impactFor(longRun), 1e-9);
  assertClose(
    favar(data, { ...MODEL, triangle: "upper" }).impact,
    slow.impactFor(slow.anchors.toReversed()).map((row) => row.reverse()),
    1e-9,
  );
  const recursive = favar(data, { ...MODEL, anchors: undefined, identification: "recursive" });
  assertClose(recursive.impact.flat().map(Math.abs), cholesky(slow.covariance).flat().map(Math.abs), 1e-9);
  const effects = transpose(times(recursive.loadings, recursive.impact)).slice(0, 2);
  expect(effects.map((row) => Math.max(...row) > -Math.min(...row))).toEqual([true, true]);
});

test("a named sign flips its shock at every horizon", () => {
  const [plain, flipped] = [[], [{ shock: "y1", series: "y1", sign: -1 }]].map((signs) =>
    pathsOf(impulseResponse(favar(data, { ...MODEL, signs }), { shocks: "y1", draws: 0 })),
  );
  assertClose(flipped, scaled(plain, -1), 1e-14);
  assertFails(
    () => favar(data, { ...MODEL, signs: [{ shock: "rate", series: "y3", sign: 1 }] }),
    "invalid-option",
    /does not move "y3"/,
  );
});

test.each([
  ["short-run", "cholesky"],
  ["long-run", "long-run"],
])("with as many factors as series, %s shocks are a VAR's, and the two procedures agree", (identification, same) => {
  const few = named(x.slice(0, 3).map((values, i) => values.map((value) => 10 ** i * value + 5)));
  const [fit, plain] = [favar(few, { factors: 3, lags: 2, identification }), vectorAutoregression(few, { lags: 2 })];
  const [ours, theirs] = [
    impulseResponse(fit, { draws: 0 }),
    impulseResponse(plain, { draws: 0, identification: same }),
  ];
  assertClose(pathsOf(ours), pathsOf(theirs), 1e-9);
  assertClose(pathsOf(ours, "standardErrors"), pathsOf(theirs, "standardErrors"), 1e-6);
  assertClose(pathsOf(ours, "estimates", "varianceShares"), pathsOf(theirs, "estimates", "varianceShares"), 1e-9);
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
    const [now, next] = [identity(3), slopes].map((psi) => times([loadings[5]], psi, impactFor(anchors))[0][2]);
    return [now, next + (equations[5].coefficients[4] ?? 0) * now];
  };
  const chosen = { series: "y6", shocks: "rate", horizon: 1 };

  test("responses and forecasts pass through each series' equation", () => {
    assertClose(pathsOf(impulseResponse(fit, { ...chosen, draws: 0 })), response(model), 1e-9);
    const ahead = model.dynamics.map(({ coefficients }) =>
      dot(coefficients, [1, ...model.drivers.map((g) => g[T - 1])]),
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
      const path = [model.drivers.map(([first]) => first)];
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
      const drivers = transpose(path);
      return response(slowFavar(panel, drivers[2], ownLags, procedure === "b" ? drivers.slice(0, 2) : undefined))[1];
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
  const found = pathsOf(impulseResponse(favar(levels, model), { ...options, levels: true }));
  assertClose([found[0].map((value) => value / 1000), found[1]], [cumulate(sixth), seventh], 1e-9);
});

test("anchors that move alike bring a warning or an error", () => {
  const near = x[2].map((value, t) => value + 0.01 * x[0][t]);
  expect(favar({ ...data, y1: near }, MODEL).warnings.join()).toMatch(/weakly identified/);
  expect(favar({ ...data, y1: generator(9).vector(T) }, MODEL).warnings.join()).toMatch(/under a tenth of "y1"/);
  assertFails(() => favar({ ...data, y1: x[2] }, MODEL), "not-identified", /"y3", "y1"/);
  assertFails(() => favar(data, { ...MODEL, anchors: "y1" }), "invalid-option", /2 series/);
  assertFails(() => favar({ ...data, rate: rate.with(3, null) }, MODEL), "missing-value", /"rate"/);
  assertFails(() => impulseResponse(favar(data, MODEL), { shocks: "y2" }), "unknown-series", /no shock/);
});
