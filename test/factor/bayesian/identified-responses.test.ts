import { test } from "vitest";
import { identifiedFactorModel, impulseResponse } from "../../../bindings/index.ts";
import { cholesky } from "../../../bindings/linalg/index.ts";
import { assertClose } from "../../support/assert.ts";
import { apply, dot, range, transpose } from "../../support/matrix.ts";
import { centered, mean } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";
import { panel, quick } from "./multi-level-sample.ts";

const LABELS = ["factor1", "factor2"];
const LAGGED = LABELS.map((label) => `${label}.lag1`);

test("responses are the mean over the kept draws of the model's own recursion, in the series' units", () => {
  const fit = identifiedFactorModel(named(panel), {
    factors: 2,
    anchors: ["y1", "y7"],
    identification: "structural",
    loadingLags: 1,
    ...quick,
    draws: 100,
    keep: "all",
  });
  const paths = range(200).map((d) => {
    const get = (prefix, rows, columns) =>
      rows.map((row) => columns.map((column) => fit.samples[`${prefix}[${row}, ${column}]`][d]));
    const path = [[0, 0], transpose(cholesky(get("shockCovariance", LABELS, LABELS)))[1]];
    while (path.length < 5) path.push(apply(get("slope", LABELS, LAGGED), path.at(-1)));
    const loadings = get("loading", [...LABELS, ...LAGGED], ["y9"]).flat();
    return range(4).map((h) => fit.scales[8] * dot(loadings, [...path[h + 1], ...path[h]]));
  });
  const [series, anchor, factor] = impulseResponse(fit, {
    series: ["y9", "y7", "factor2"],
    shocks: ["factor2"],
    horizon: 3,
    interval: "normal",
  }).responses;
  assertClose(series.estimates, transpose(paths).map(mean), 1e-12);
  assertClose(
    anchor.estimates,
    factor.estimates.map((value) => value * fit.scales[6]),
    1e-12,
  );
  assertClose(
    series.upper[1] - series.estimates[1],
    (1.959964 * Math.hypot(...centered(transpose(paths)[1]))) / Math.sqrt(199),
    1e-6,
  );
});
