import { describe, test } from "vitest";
import { stationarityTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { data, reference, TERMS, walk } from "./cases.ts";

describe.each(reference.cases)("$series", ({ series, statsmodels, urca }) => {
  const y = data[series];

  test.each(Object.entries(TERMS).slice(1))("KPSS with %s matches urca and statsmodels", (key, deterministic) => {
    assertClose(stationarityTest(y, { deterministic, hacLags: 4 }).statistic, urca[`kpss_${key}`], 1e-9);
    const [ours, theirs] = [stationarityTest(y, { deterministic }), statsmodels[`kpss_${key}_auto`]];
    assertClose([ours.statistic, ours.hacLags], [theirs.statistic, theirs.lags], 1e-9);
  });
});

test("bad input is refused by name", () => {
  assertFails(() => stationarityTest(range(50), { deterministic: "trend" }), "collinear");
  assertFails(() => stationarityTest(walk.with(3, null)), "missing-value", /row 4/);
});
