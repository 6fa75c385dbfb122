import { expect, test } from "vitest";
import { archTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range } from "../../support/matrix.ts";
import { centered, product } from "../../support/regression.ts";
import { inflation, nearest, peer, slowDraws, slowFit } from "./slow-autoregression.ts";

test("the ARCH statistic matches statsmodels, and each draw refits the autoregression", () => {
  const { statistic, asymptoticPValue } = archTest(inflation, { lags: 4, archLags: 3, draws: 0 });
  assertClose([statistic, asymptoticPValue], peer.arch, 1e-11);
  const y = Array.from(inflation.values.subarray(0, 60));
  const result = archTest(y, { lags: 1, archLags: 2, draws: 9, seed: 1 });
  const slowStatistic = ({ residuals }) => {
    const squares = product(residuals, residuals);
    const [left, all] = [slowFit(squares, 2).residuals, centered(squares.slice(2))];
    return all.length * (1 - dot(left, left) / dot(all, all));
  };
  const draws = slowDraws(y, { lags: 1, constant: true, scheme: "iid" }, 9, 1).map((fits, i) =>
    nearest(fits.map(slowStatistic), (value) => Math.abs(value - result.replicates[i])),
  );
  assertClose(result.replicates, draws, 1e-10);
  expect(result.pValue).toBe((1 + draws.filter((draw) => draw >= result.statistic).length) / 10);
});

test("squared residuals that are constant are refused", () => {
  assertFails(
    () =>
      archTest(
        range(30).map((t) => t % 2),
        { lags: 0 },
      ),
    "constant-series",
    /squared residuals/,
  );
});
