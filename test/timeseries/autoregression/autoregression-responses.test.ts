import { expect, test } from "vitest";
import { autoregression, impulseResponse } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { generator } from "../../support/random.ts";
import { bothBootstraps, responsesOf, SCHEMES } from "./slow-autoregression.ts";

test.each(SCHEMES)("under $scheme with $lags lags, the responses have percentile-t intervals", (options) => {
  const { fit, sample, slowInterval } = bothBootstraps(options);
  const first = Number(options.constant);
  const [{ estimates, lower, upper }] = impulseResponse(fit, { horizon: 6 }).responses;
  assertClose(estimates, responsesOf(sample.coefficients.slice(first, first + options.lags), 6), 1e-11);
  for (const h of [1, 3, 6])
    assertClose(
      [lower[h], upper[h]],
      slowInterval((b) => responsesOf(b.slice(first, first + options.lags), h)[h]),
      1e-6,
    );
});

test("with no lags, an error has no effect after its impact", () => {
  const noise = generator(2).vector(50);
  expect(impulseResponse(autoregression(noise, { lags: 0 }), { horizon: 2 }).responses[0].upper).toEqual([1, 0, 0]);
});
