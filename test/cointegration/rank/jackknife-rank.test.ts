import { expect, test } from "vitest";
import { jackknifeRank } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { plus, range, scaled, sum, transpose } from "../../support/matrix.ts";
import { named, reducedRank, vecmVariables } from "../../support/slow-vecm.ts";
import { statisticsOf, y } from "./sample.ts";

test.each([
  [2, "restricted-constant"],
  [3, "restricted-trend"],
])("the jackknife with %i blocks cuts the rows, and drops the earliest", (blocks, deterministic) => {
  const length = Math.floor(80 / blocks);
  const n = blocks * length;
  const rows = (first, count) =>
    reducedRank(
      Object.fromEntries(
        Object.entries(vecmVariables(y, 2, deterministic)).map(([key, z]) => [
          key,
          z.map((x) => x.slice(first, first + count)),
        ]),
      ),
    ).traces;
  const whole = [rows(80 - n, n)];
  const parts = [
    transpose(range(blocks).map((j) => rows(80 - n + j * length, length))).map((traces) => sum(traces) / blocks),
  ];
  const combine = (a, b) => scaled(plus(scaled(whole, blocks * a), parts, -b), 1 / (blocks - 1));
  const result = jackknifeRank(named(y), { lags: 2, deterministic, blocks });
  assertClose(
    ["j", "j1", "j2", "reinselAhn"].map((key) => statisticsOf(result, key)),
    [combine(1, 1), combine(1 - 6 / n, 1), combine(1 - 6 / n, 1 - 6 / length), scaled(whole, 1 - 6 / n)],
    1e-9,
  );
  expect(result.warnings.length).toBe(Number(n < 80));
  const [plain] = jackknifeRank(named(y), { lags: 2, deterministic, blocks, limit: "johansen" }).tests;
  expect(plain.j.criticalValues).toEqual(plain.trace.criticalValues);
});

test("jackknife blocks that are too short say how many rows they need", () => {
  assertFails(() => jackknifeRank(named(y), { lags: 2, blocks: 9 }), "too-few-rows", /at least 10 periods.*92/);
});

test("a block in which a series is constant is named by its first period", () => {
  // Of the 80 periods after the two lags, the first two are dropped, so the blocks start in the rows 5, 31 and 57.
  const stuck = named([y[0], y[1], y[2].map((value, t) => (t < 28 ? value : 1))]);
  assertFails(() => jackknifeRank(stuck, { lags: 2, blocks: 3 }), "collinear", /block from row 31/);
});
