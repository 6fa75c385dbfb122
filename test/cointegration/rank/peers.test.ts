import { describe, expect, test } from "vitest";
import { johansen } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { dot, scaled } from "../../support/matrix.ts";
import { assertEachClose, fieldOf, quarterlyPanel } from "../../support/peers.ts";
import { localReference } from "../../support/shared.ts";

const { series, cases } = localReference("johansen");

describe.each(cases)("$options.deterministic with $options.lags lags", ({ options, rank, gretl, urca }) => {
  const data = quarterlyPanel([...series, ...(options.exogenous ? [options.exogenous] : [])]);
  const column = ({ tests }, kind, field) => fieldOf(fieldOf(tests, kind), field);

  test("has gretl's eigenvalues, statistics and p-values", () => {
    const found = johansen(data, options);
    assertEachClose(found.eigenvalues.slice(0, rank), gretl.eigenvalues.slice(0, rank), 1e-11);
    for (const kind of ["trace", "maxEigen"]) {
      assertClose(column(found, kind, "statistic"), gretl[kind], 1e-11);
      // The p-values of gretl are a gamma approximation. It is off by up to 0.015 in the middle, and less in the tail.
      for (const [k, pValue] of gretl[`${kind}PValues`].entries())
        assertClose(found.tests[k][kind].pValue, pValue, pValue < 0.1 ? 0.004 : 0.015, 1);
    }
    expect(found.observations).toBe(gretl.observations);
  });

  test("has gretl's small-sample p-values under Doornik's correction, and critical values that agree with them", () => {
    const found = johansen(data, { ...options, correction: "doornik" });
    assertClose(column(found, "trace", "statistic"), gretl.trace, 1e-11);
    assertClose(column(found, "trace", "pValue"), gretl.smallSamplePValues, 1e-9, 1);
    for (const { trace } of found.tests) expect(trace.pValue < 0.05).toBe(trace.statistic > trace.criticalValues["5%"]);
  });

  test("chooses the rank that gretl's p-values imply, by either statistic", () => {
    const firstAccepted = (pValues) => [...pValues, 1].findIndex((pValue) => pValue > 0.05);
    expect([johansen(data, options).rank, johansen(data, { ...options, statistic: "max-eigen" }).rank]).toEqual([
      firstAccepted(gretl.tracePValues),
      firstAccepted(gretl.maxEigenPValues),
    ]);
  });

  test("is scaled by (T - p k) / T under Reinsel and Ahn's correction", () => {
    const found = johansen(data, { ...options, correction: "reinsel-ahn" });
    const share = 1 - (series.length * options.lags) / gretl.observations;
    assertClose(
      [column(found, "trace", "statistic"), column(found, "maxEigen", "statistic")],
      scaled([gretl.trace, gretl.maxEigen], share),
      1e-11,
    );
    assertClose(found.tests[0].correctionFactor, 1 / share, 1e-14);
  });

  if (urca)
    test("has urca's statistics and, up to their signs, its eigenvectors", () => {
      const found = johansen(data, options);
      assertClose(found.eigenvalues, urca.eigenvalues, 1e-10);
      for (const kind of ["trace", "maxEigen"]) assertClose(column(found, kind, "statistic"), urca[kind], 1e-10);
      assertClose(
        found.vectors.map((vector, k) => vector.map((weight) => weight * Math.sign(dot(vector, urca.vectors[k])))),
        urca.vectors,
        1e-9,
      );
    });
});
