// What holds for every method that is built on the error-correction model of the rank tests.
import fc from "fast-check";
import { describe, test } from "vitest";
import {
  bootstrapRank,
  compareRanks,
  jackknifeRank,
  johansen,
  penalizedRank,
  reversedRank,
  vecm,
} from "../../bindings/index.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { times } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { named } from "../support/slow-vecm.ts";
import { statisticsOf, y } from "./rank/sample.ts";

test("mixing, rescaling and shifting the series change no statistic", () => {
  const all = (columns) => {
    const options = { lags: 2, deterministic: "restricted-trend" };
    const reversed = reversedRank(named(columns), { lags: 2, deterministic: "trend" });
    return [
      statisticsOf(johansen(named(columns), options)),
      statisticsOf(jackknifeRank(named(columns), options), "j2"),
      reversed.tests.map(({ statistic }) => statistic),
    ];
  };
  const expected = all(y);
  fc.assert(
    fc.property(fc.nat(1000), fc.constantFrom(1e-8, 1, 1e12), (seed, unit) => {
      const mixed = times(generator(seed).orthogonal(3), y).map((x, i) =>
        x.map((value, t) => (i === 1 ? unit : 1) * (value + 1e4 + 3 * t)),
      );
      assertClose(all(mixed), expected, 1e-8);
    }),
    { seed: 1, numRuns: 10 },
  );
});

describe.each(
  Object.entries({ johansen, vecm, bootstrapRank, jackknifeRank, reversedRank, penalizedRank, compareRanks }),
)("%s refuses", (_, method) => {
  test.each([
    ["a copy", { a: y[0], b: y[1], c: y[0] }, "collinear", /"c".*"a"/],
    ["a constant", { a: y[0], b: y[1].map(() => 2) }, "constant-series", /"b"/],
    ["a gap", { a: y[0], b: y[1].with(4, null) }, "missing-value", /"b".*row 5/],
    ["too few rows", named(y.map((x) => x.slice(0, 11))), "too-few-rows", /12/],
  ])("%s", (__, data, code, message) => {
    assertFails(() => method(data, { lags: 2 }), code, message);
  });
});
