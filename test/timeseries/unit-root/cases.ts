// The series and the reference figures of the tests of unit roots, stationarity and cointegration.

import { usMacro } from "../../../bindings/datasets/index.ts";
import { getSeries } from "../../../bindings/index.ts";
import { cumulate } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { localReference } from "../../support/shared.ts";

export const reference = localReference("unit-root");
const values = (name) => getSeries(usMacro(), name).values;
export const data = {
  gdp: values("realgdp").map(Math.log),
  cons: values("realcons").map(Math.log),
  inv: values("realinv").map(Math.log),
  rate: values("tbilrate"),
};
/** Our names for the deterministic terms of statsmodels. */
export const TERMS = { n: "none", c: "constant", ct: "trend" };
/** Our p-values and gretl's both come from simulations, and so may differ by this much. */
export const SIMULATION_ERROR = 0.002;

export const walk = cumulate(generator(1).vector(100));
