import { expect, test } from "vitest";
import { engine } from "../../bindings/engine/kernels.ts";
import { multiply } from "../../bindings/linalg/index.ts";
import { assertFails } from "../support/assert.ts";

test.each([
  ["a trap", (kernels) => kernels.probeTrap(), "internal"],
  ["a failed assertion", (kernels) => kernels.probeAllocate(-1, 1), "internal"],
  ["3 GB of memory", (kernels) => kernels.probeAllocate(20_000, 20_000), "out-of-memory"],
  ["a size that wraps around in 32 bits", (kernels) => kernels.probeAllocate(2 ** 16, 2 ** 16), "out-of-memory"],
])("after %s the engine starts afresh", (_, work, code) => {
  assertFails(() => engine.run(work), code);
  expect(engine.memoryBytes).toBe(0);
  expect(multiply([[2]], [[3]])).toEqual([[6]]);
});
