import { expect, test } from "vitest";
import { cointegratingRegression, reversedRank, vecm } from "../../bindings/index.ts";
import { cumulate } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { named } from "../support/slow-vecm.ts";

function related(periods) {
  const [steps, gaps] = generator(1).matrix(2, periods);
  const x = cumulate(steps);
  return { y: x.map((value, t) => value + gaps[t]), x };
}

test("vecm bootstraps its restriction by default only in a short sample whose lags it chose", () => {
  const fit = (periods, options) => vecm(related(periods), { rank: 1, beta: "y + x = 0", ...options });
  expect(fit(50).restrictionTest).toEqual(fit(50, { draws: 999, seed: 1 }).restrictionTest);
  expect(fit(50).restrictionTest.asymptoticPValue).toBe(fit(50, { draws: 0 }).restrictionTest.pValue);
  expect([fit(50), fit(50, { lags: 2, deterministic: "constant" }), fit(500)].map(({ draws }) => draws)).toEqual([
    999, 0, 0,
  ]);
});

test.each([
  ["vecm", (data) => vecm(data, { rank: 1 }), /reject too often/],
  ["cointegratingRegression", cointegratingRegression, /too short/],
])("%s warns of its asymptotic tests in a short sample alone", (_, fit, warning) => {
  expect(fit(related(35)).warnings.join()).toMatch(warning);
  expect(fit(related(500)).warnings).toEqual([]);
});

test("reversedRank says that it cannot reject the rank 1 among three series", () => {
  const { rank, warnings } = reversedRank(named(generator(1).matrix(3, 500).map(cumulate)));
  expect([rank, warnings.join()]).toEqual([1, expect.stringMatching(/odd number of series/)]);
});
