import { expect, test, vi } from "vitest";
import { autoregression } from "../../bindings/index.ts";
import { METHODS } from "../../bindings/methods/methods.ts";
import { createPool } from "../../bindings/parallel/index.ts";
import { assertFails, assertRejects } from "../support/assert.ts";
import { generator } from "../support/random.ts";
import { byName, comparable, exampleOf, withOptions } from "../support/samples.ts";

const y = generator(1).vector(2000);

test.each(byName(METHODS.filter(({ options }) => options?.rules.signal)))("%s keeps to one time limit", (_, method) => {
  let [now, reports] = [0, 0];
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  // On this clock, each report of progress takes a second.
  const onProgress = () => {
    now += 1000;
    reports++;
  };
  const run = (control) =>
    method.run(...withOptions(method, exampleOf(method), (options) => ({ ...options, ...control })));
  try {
    const limited = comparable(run({ onProgress, timeLimit: 1e12 }));
    expect(limited).toEqual(comparable(run({})));
    // The limit runs out just before the end, so a method whose stages each began the clock anew would finish.
    const timeLimit = 1000 * (reports - 1) - 1;
    if (timeLimit > 0) assertFails(() => run({ onProgress, timeLimit }), "canceled", /time limit/);
  } finally {
    clock.mockRestore();
  }
});

test("a plain call and a pool stop endless work, with the reason that AbortSignal.timeout has", async () => {
  const options = { lags: 4, draws: 2_000_000, seed: 1, timeLimit: 50 };
  expect(() => autoregression(y, options)).toThrow(
    expect.objectContaining({ code: "canceled", cause: expect.objectContaining({ name: "TimeoutError" }) }),
  );
  const pool = createPool({ workers: 1 });
  await assertRejects(pool.autoregression(y, options), "canceled", /time limit of 50 ms/);
  await assertRejects(pool.pca({ y }, { timeLimit: -1 }), "invalid-option");
  await pool.close();
  assertFails(() => autoregression(y, { timeLimit: 0 }), "invalid-option");
});
