import { expect, test } from "vitest";
import { engine } from "../../bindings/engine/kernels.ts";
import * as econ from "../../bindings/index.ts";
import { assertFails } from "../support/assert.ts";
import { identity, range } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { exampleOf, runExample, withOptions } from "../support/samples.ts";
import { FUNCTIONS } from "./methods.ts";
import { faultOf } from "./outcome.ts";

const QUICK =
  "ols iv johansen vecm pca kalmanSmooth autoregression unitRootTest stl svd solve update vectorAutoregression archTest simulateArma dynamicPanel";

test("memory is flat over 10,000 mixed calls, of which many fail", () => {
  const calls = FUNCTIONS.filter(({ name }) => QUICK.split(" ").includes(name)).flatMap((method) => [
    () => runExample(method),
    () => runExample(method, (columns) => ({ ...columns, b: columns.a })),
    () =>
      method.run(...withOptions(method, exampleOf(method), (options) => ({ ...options, onProgress: () => null.x }))),
  ]);
  const state = () => [engine.memoryBytes, engine.run((kernels) => kernels.mark())];
  for (const call of calls) faultOf(call);
  const before = state();
  for (const i of range(10_000)) faultOf(calls[i % calls.length]);
  expect(state()).toEqual(before);
});

test("a job that cannot fit in memory is refused before its first step", () => {
  const random = generator(1);
  const onProgress = () => expect.unreachable("The work began.");
  const system = {
    design: [random.vector(400)],
    observationCovariance: 1,
    transition: identity(400),
    stateCovariance: identity(400),
  };
  const y = random.vector(5000).map((value, t) => (t % 7 ? value : null));
  assertFails(() => econ.kalmanSmooth(y, { system }), "too-large");
  assertFails(() => econ.simulateStates(y, { system, draws: 1, onProgress }), "too-large");
  assertFails(() => econ.structuralModel(random.vector(200_000), { seasonal: 60, onProgress }), "too-large");
  const panel = Object.fromEntries(range(40).map((j) => [`x${j}`, random.vector(5000)]));
  assertFails(() => econ.dynamicFactorModel(panel, { factors: 30, lags: 12, onProgress }), "too-large");
  assertFails(() => econ.autoregression(random.vector(900), { lags: 30, draws: 9_999_999, onProgress }), "too-large");
  assertFails(
    () => econ.sparseBayesianFactors(panel, { factors: 9, draws: 1_000_000, keep: ["factors"], onProgress }),
    "too-large",
  );
});
