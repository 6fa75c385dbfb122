// A panel of three factors, of which the last is observed as a rate, and a slow FAVAR to compare with.
import { cholesky } from "../../../bindings/linalg/index.ts";
import { invert, outer, scaled, times } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ones, regress } from "../../support/regression.ts";
import { factorPanel, slowComponents } from "../../support/slow-factors.ts";
import { named, residualsOn } from "../../support/slow-vecm.ts";

export const T = 65;
const simulated = factorPanel(generator(1), 24, 3, T);
export const { x } = simulated;
export const rate = simulated.factors[2];
export const data = { ...named(x), rate };
export const MODEL = { factors: 2, observed: "rate", anchors: ["y3", "y1"], lags: 1, standardize: false };
export const pathsOf = (result, field = "estimates", key = "responses") => result[key].map((path) => path[field]);

/** Fits a FAVAR with one lag by plain regressions. Its anchors are y3, y1 and the rate. */
export function slowFavar(
  panel,
  observed,
  ownLags = 0,
  latent = slowComponents(residualsOn([ones(T), observed], panel), 2).factors,
) {
  const allFactors = [...latent, observed];
  const dynamics = allFactors.map((g) =>
    regress([ones(T - 1), ...allFactors.map((other) => other.slice(0, -1))], g.slice(1)),
  );
  const errors = dynamics.map(({ residuals }) => residuals);
  const equations = panel.map((y) =>
    regress(
      [...[ones(T), ...allFactors].map((g) => g.slice(ownLags)), ...(ownLags ? [y.slice(0, -1)] : [])],
      y.slice(ownLags),
    ),
  );
  const loadings = [...equations.map(({ coefficients }) => coefficients.slice(1, 4)), [0, 0, 1]];
  const covariance = scaled(outer(errors, errors), 1 / (T - 5));
  const impactFor = (m) => times(invert(m).inverse, cholesky(outer(times(m, covariance), m)));
  return {
    allFactors,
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
