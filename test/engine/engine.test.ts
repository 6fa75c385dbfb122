import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { digest } from "#kernels/binary.js";
import { embeddedBytes } from "../../bindings/engine/embedded.ts";
import { engine, loadModule } from "../../bindings/engine/kernels.ts";
import { fitStateSpace, initialize, kalmanSmooth } from "../../bindings/index.ts";
import { cholesky, multiply } from "../../bindings/linalg/index.ts";
import { assertFails, assertRejects } from "../support/assert.ts";
import { generator } from "../support/random.ts";
import { localPath } from "../support/shared.ts";

const random = generator(1);
const y = random.vector(60);
const system = { design: 1, observationCovariance: 1, transition: 0.5, stateCovariance: 1 };
const fit = (onBuild = () => {}) =>
  fitStateSpace(y, {
    start: { mean: 1 },
    system: ({ mean }) => {
      onBuild();
      return { ...system, observationIntercept: mean };
    },
  });

test("memory stays flat over thousands of calls, failing ones included", () => {
  kalmanSmooth(y, { system });
  const [bytes, top] = [engine.memoryBytes, engine.run((kernels) => kernels.mark())];
  for (let call = 0; call < 2000; call++) {
    kalmanSmooth(y, { system });
    assertFails(() => cholesky([[-1]]), "not-positive-definite");
  }
  expect([engine.memoryBytes, engine.run((kernels) => kernels.mark())]).toEqual([bytes, top]);
});

test("results survive the growth of memory, and own their buffers", () => {
  const result = kalmanSmooth(y, { system });
  const copy = structuredClone(result);
  const before = engine.memoryBytes;
  // Other tests may have grown it already.
  kalmanSmooth(new Float64Array(Math.max(200_000, before / 64)), { system });
  expect(engine.memoryBytes).not.toBe(before);
  expect(result).toEqual(copy);
  expect(result.smoothed.estimates.series[0].values.buffer.byteLength).toBe(8 * y.length);
});

test("a callback may call the library, even to grow its memory or to fail", () => {
  const plain = fit();
  let calls = 0;
  const busy = fit(() => {
    if (++calls === 5) kalmanSmooth(new Float64Array(400_000), { system });
    if (calls === 6) fit();
    assertFails(() => multiply([[1e300]], [[1e300]]), "overflow");
  });
  expect(busy).toEqual(plain);
});

test("an error from a callback reaches the caller unchanged, and the next call gives its usual bits", () => {
  const plain = fit();
  const error = new RangeError("mine");
  let calls = 0;
  expect(() =>
    fit(() => {
      if (++calls === 5) throw error;
    }),
  ).toThrow(error);
  expect(fit()).toEqual(plain);
});

test("initialize takes a compiled module, and nothing else", async () => {
  await assertRejects(initialize({ module: {} }), "invalid-option");
  const own = loadModule();
  onTestFinished(() => initialize({ module: own }));
  await initialize({ module: new WebAssembly.Module(readFileSync(localPath("../build/release/kernels.wasm"))) });
  expect(multiply([[2]], [[3]])).toEqual([[6]]);
});

test("the embedded pieces join into the binary that the compiler wrote", () => {
  expect(createHash("sha256").update(embeddedBytes()).digest("hex")).toBe(digest);
});
