import { describe, expect, test } from "vitest";
import { impulseResponse, vectorAutoregression } from "../../../bindings/index.ts";
import { cholesky } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  autoregress,
  build,
  identity,
  invert,
  outer,
  plus,
  range,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ascending, centered, mean, ones, positionsDrawn, regress } from "../../support/regression.ts";
import { sharedTest } from "../../support/shared.ts";
import { fit, REFERENCE_CASES, runVar, slow, slowVar, y } from "./slow-var.ts";

/** Rearranges the paths as [horizon][series][shock]. */
const cube = (paths, field = "estimates") => {
  const k = Math.sqrt(paths.length);
  return paths[0][field].map((_, h) => build(k, k, (i, j) => paths[j * k + i][field][h]));
};

describe.each(REFERENCE_CASES)("$name", ({ setUp }) => {
  sharedTest("responses, their errors and variance shares match statsmodels", async () => {
    const { fit, expected } = await setUp();
    const { responses, varianceShares } = impulseResponse(fit, { horizon: 12, draws: 0 });
    assertClose(
      cube(impulseResponse(fit, { horizon: 12, draws: 0, identification: "unit" }).responses),
      expected.irf,
      1e-9,
    );
    assertClose(cube(responses), expected.orthogonalIrf, 1e-9);
    assertClose(cube(responses, "standardErrors"), expected.orthogonalIrfStandardError, 1e-7);
    assertClose(transpose(cube(varianceShares).slice(0, 12)), expected.fevd, 1e-9);
  });
});

const responsesBy = (options) => impulseResponse(fit, { draws: 0, horizon: 3, ...options });

test("long-run shocks have the errors' covariance, and a triangular total effect", () => {
  const [impact] = cube(responsesBy({ identification: "long-run" }).responses);
  assertClose(outer(impact, impact), slow.covariance, 1e-12);
  const total = times(invert(plus(identity(3), slow.slopes, -1)).inverse, impact);
  assertClose(total, cholesky(outer(total, total)), 1e-12);
  assertClose(
    cube(responsesBy({ identification: "long-run", cumulative: true, horizon: 400 }).responses).at(-1),
    total,
    1e-10,
  );
});

test("a generalized shock is the Cholesky shock of that series put first", () => {
  const { responses, varianceShares } = responsesBy({ identification: "generalized" });
  const reordered = impulseResponse(vectorAutoregression({ y3: y[2], y1: y[0], y2: y[1] }, { lags: 1 }), {
    draws: 0,
    horizon: 3,
  });
  const path = (paths) => paths.find(({ shock, series }) => shock === "y3" && series === "y2").estimates;
  assertClose(path(responses), path(reordered.responses), 1e-12);
  assertClose(
    cube(varianceShares).flatMap((matrix) => matrix.map(sum)),
    ones(12),
    1e-14,
  );
});

describe("bootstrap bands", () => {
  const n = 79;
  const errors = slow.residuals.map((row) => centered(row).map((value) => value * Math.sqrt(n / (n - 4))));
  const refit = (model, rows) =>
    slowVar(
      runVar(
        y.map(([first]) => first),
        model.slopes,
        model.constant,
        errors.map((row) => rows.map((t) => row[t])),
      ),
    );
  const bandOf = (models) => {
    const draws = ascending(models.map(({ slopes, covariance }) => times(slopes, slopes, cholesky(covariance))[2][0]));
    return [draws[1], draws[37]];
  };
  const ours = (options) => {
    const { lower, upper } = responsesBy({ draws: 39, level: 0.9, seed: 5, ...options }).responses[2];
    return [lower[2], upper[2]];
  };

  test.each([[{}], [{ scheme: "block", blockLength: 6 }]])("are the percentiles of slow refits, with %j", (options) => {
    assertClose(ours(options), bandOf(positionsDrawn(n, 39, 5, options).map((rows) => refit(slow, rows))), 1e-9);
  });

  test("Kilian's are those of corrected refits of the corrected model", () => {
    const all = positionsDrawn(n, 78, 5);
    const unscaled = slow.residuals.map(centered);
    const first = all.slice(39).map(
      (rows) =>
        slowVar(
          runVar(
            y.map(([x]) => x),
            slow.slopes,
            slow.constant,
            unscaled.map((row) => rows.map((t) => row[t])),
          ),
        ).slopes,
    );
    const bias = build(3, 3, (i, j) => mean(first.map((slopes) => slopes[i][j])) - slow.slopes[i][j]);
    const slopes = plus(slow.slopes, bias, -1);
    const constant = plus(
      y.map((x) => x.slice(1)),
      times(
        slopes,
        y.map((x) => x.slice(0, -1)),
      ),
      -1,
    ).map(mean);
    const models = all.slice(0, 39).map((rows) => refit({ slopes, constant }, rows));
    assertClose(
      ours({ biasCorrection: true }),
      bandOf(models.map((model) => ({ ...model, slopes: plus(model.slopes, bias, -1) }))),
      1e-9,
    );
  });
});

test("near a unit root, only so much of the bias is taken off as keeps the VAR stable", () => {
  const x = autoregress(generator(4).vector(40), 1);
  const fitOf = (path) => regress([ones(39), path.slice(0, -1)], path.slice(1));
  const { coefficients, residuals } = fitOf(x);
  const [sampleConstant, sampleSlope] = coefficients;
  const slopeOfDraw = (constant, slope, scale, rows) => {
    const [path] = runVar([x[0]], [[slope]], [constant], [rows.map((t) => scale * residuals[t])]);
    return fitOf(path).coefficients[1];
  };
  const positions = positionsDrawn(39, 78, 1);
  const bias = mean(positions.slice(39).map((rows) => slopeOfDraw(sampleConstant, sampleSlope, 1, rows))) - sampleSlope;
  const corrected = (slope) =>
    range(129)
      .map((j) => slope - (1 - j / 128) * bias)
      .find((value) => value < 1) ?? slope;
  const slope = corrected(sampleSlope);
  const constant = mean(x.slice(1)) - slope * mean(x.slice(0, -1));
  const draws = positions.slice(0, 39).map((rows) => slopeOfDraw(constant, slope, Math.sqrt(39 / 37), rows));
  expect(draws.filter((draw) => draw < 1 && draw - bias > 1).length).toBeGreaterThan(2);
  const sorted = ascending(draws.map(corrected));
  const options = { identification: "unit", horizon: 1, biasCorrection: true, draws: 39, level: 0.8, seed: 1 };
  const [{ lower, upper }] = impulseResponse(vectorAutoregression({ x }, { lags: 1 }), options).responses;
  assertClose([lower[1], upper[1]], [sorted[3], sorted[35]], 1e-9);
});

test("normal bands for variance shares are cut at 0 and 1, and those for responses are not", () => {
  const { responses, varianceShares } = responsesBy({});
  const bandsOf = (paths) => paths.flatMap(({ lower, upper }) => [...lower, ...upper]);
  const normalBandsOf = (paths) =>
    paths.flatMap(({ estimates, standardErrors }) =>
      [-1, 1].flatMap((sign) => estimates.map((value, h) => value + sign * 1.959963984540054 * standardErrors[h])),
    );
  const uncut = normalBandsOf(varianceShares);
  expect(uncut.some((value) => value < 0) && uncut.some((value) => value > 1)).toBe(true);
  assertClose(
    bandsOf(varianceShares),
    uncut.map((value) => Math.min(Math.max(value, 0), 1)),
    1e-12,
  );
  assertClose(bandsOf(responses), normalBandsOf(responses), 1e-12);
});

test("an explosive VAR has no long-run shocks", () => {
  const explosive = vectorAutoregression({ a: y[0].map((value, t) => value + 1.1 ** t), b: y[1] }, { lags: 1 });
  assertFails(() => impulseResponse(explosive, { identification: "long-run" }), "not-stationary");
});
