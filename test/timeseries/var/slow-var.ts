// The data of the tests of VARs, and a slow, obvious VAR(1).
import { slice, transform, vectorAutoregression } from "../../../bindings/index.ts";
import { apply, outer, scaled, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ones, regress } from "../../support/regression.ts";
import { sharedPanel, sharedReference } from "../../support/shared.ts";
import { named } from "../../support/slow-vecm.ts";

/** The systems that statsmodels was run on. `setUp` loads one, fits it, and adds the figures that are expected. */
export const REFERENCE_CASES = [
  {
    name: "West German investment, income and consumption",
    deterministic: "constant",
    load: async () =>
      slice(transform(await sharedPanel("lutkepohl-e1.csv"), { transformation: "log-difference" }), {
        from: "1960Q2",
        to: "1978Q4",
      }),
  },
  { name: "the Canadian labor market", deterministic: "trend", load: () => sharedPanel("canada.csv") },
].map(({ name, deterministic, load }, index) => ({
  name,
  deterministic,
  setUp: async () => {
    const { lags, statsmodels } = sharedReference("var").cases[index];
    const data = await load();
    return { data, expected: statsmodels, fit: vectorAutoregression(data, { lags, deterministic }) };
  },
}));

const A = [
  [0.7, 0.2, 0],
  [-0.1, 0.5, 0.1],
  [0.2, 0, 0.6],
];

export function runVar(start, slopes, constant, errors) {
  const path = [start];
  for (const shock of transpose(errors))
    path.push(apply(slopes, path.at(-1)).map((value, i) => value + constant[i] + shock[i]));
  return transpose(path);
}

export function slowVar(y) {
  const fits = y.map((x) => regress([ones(x.length - 1), ...y.map((other) => other.slice(0, -1))], x.slice(1)));
  const residuals = fits.map((fit) => fit.residuals);
  const covariance = scaled(outer(residuals, residuals), 1 / (residuals[0].length - 4));
  return {
    constant: fits.map((fit) => fit.coefficients[0]),
    slopes: fits.map((fit) => fit.coefficients.slice(1)),
    residuals,
    covariance,
  };
}

/** Three series from a VAR(1) with correlated errors, and both fits of them. */
export const y = runVar(
  [0, 0, 0],
  A,
  [1, 0, -1],
  times(
    [
      [1, 0, 0],
      [0.5, 1, 0],
      [0.3, -0.4, 2],
    ],
    generator(1).matrix(3, 79),
  ),
);
export const fit = vectorAutoregression(named(y), { lags: 1 });
export const slow = slowVar(y);
