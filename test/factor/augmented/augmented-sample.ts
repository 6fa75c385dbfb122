// A panel of two factors, and an outcome that follows the second of them one period later.
import { ols } from "../../../bindings/index.ts";
import { autoregress } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { multipliersDrawn, ones } from "../../support/regression.ts";
import { factorPanel, slowComponents, standardized } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";

// The panel has a multiple of 64 cells, so its random signs use up whole words of the stream, and those of the errors follow at once.
export const [N, T] = [32, 48];
const random = generator(1);
const panel = factorPanel(random, N, 2, T);
export const { x } = panel;
export const w = random.vector(T);
export const y = autoregress(random.vector(T), 0.5).map((error, t) => 1 + error + (panel.factors[1][t - 1] ?? 0));
export const data = { y, w, ...named(x) };
export const sample = slowComponents(
  x.map((values) => standardized(values)),
  2,
);
export const MODEL = { outcome: "y", regressors: "w", factors: 2 };
export const SIGNS = { weights: "rademacher", draws: 39, seed: 3, level: 0.9 };
export const designOf = (f, horizon) => [ones(T), w, ...f].map((values) => values.slice(0, T - horizon));
export const signs = (more) => multipliersDrawn(N * T + more, 39, 3, "rademacher");

/** A regression with HAC errors by `ols`, which is tested against other programs. */
export function hac(design, outcome, options = {}) {
  return ols(
    { outcome, ...named(design.slice(1)) },
    { outcome: "outcome", covariance: "hac", kernel: "quadratic-spectral", ...options },
  );
}
