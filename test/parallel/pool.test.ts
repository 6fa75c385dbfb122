import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import * as econ from "../../bindings/index.ts";
import { createPool } from "../../bindings/parallel/index.ts";
import { nodeHost } from "../../bindings/parallel/node-host.ts";
import { createPoolOn } from "../../bindings/parallel/pool.ts";
import { assertFails, assertRejects } from "../support/assert.ts";
import { localPath } from "../support/shared.ts";
import { CALLS, y } from "./calls.ts";

const LONG = { lags: 4, draws: 4_000_000, seed: 1 };
const pools = [1, 2, 3].map((workers) => createPool({ workers }));
const pool = pools[1];
afterAll(() => Promise.all(pools.map((one) => one.close())));

test.each(CALLS)("%s gives the plain call's bits with any number of workers", async (name, ...parameters) => {
  const plain = econ[name](...parameters);
  for (const found of await Promise.all(pools.map((one) => one[name](...parameters)))) expect(found).toEqual(plain);
  expect(pools.map(({ workers }) => workers)).toEqual([1, 2, 3]);
});

test("the pool's type declares just the twins that the descriptors give", () => {
  const declared = readFileSync(localPath("api/record.txt"), "utf8").matchAll(/^parallel Pool\.(\w+):/gm);
  expect(Object.keys(pool).sort()).toEqual([...new Set([...declared].map((match) => match[1]))].sort());
});

test("an error keeps its suggestions on its way from a worker", async () => {
  const { message, suggestions } = await pool.pca({ y }, { factors: -1 }).catch((error) => error);
  expect(suggestions.map(({ option, start, end }) => [option, message.slice(start, end)])).toEqual([
    ["factors", '"factors"'],
  ]);
});

test("progress rises to the total; a method that is not split reports what its plain call does", async () => {
  const seen = [];
  await pool.autoregression(y, { lags: 2, draws: 30_000, onProgress: (progress) => seen.push(progress) });
  expect(seen.at(-1)).toEqual({ completed: 30_000, total: 30_000 });
  expect(seen.length > 2 && seen.every(({ completed }, i) => i === 0 || completed > seen[i - 1].completed)).toBe(true);
  const [plain, pooled] = [[], []];
  econ.structuralModel(y, { onProgress: (progress) => plain.push(progress) });
  await pool.structuralModel(y, { onProgress: (progress) => pooled.push(progress) });
  expect(pooled).toEqual(plain);
});

test("chains report their sweeps as they go", async () => {
  const seen = [];
  await pool.identifiedFactorModel(
    { y, x: y.map(Math.sin) },
    { burnIn: 1000, draws: 10, onProgress: (progress) => seen.push(progress) },
  );
  expect([seen.length > 40, seen.at(-1)]).toEqual([true, { completed: 4040, total: 4040 }]);
  expect(seen.every(({ completed }, i) => i === 0 || completed >= seen[i - 1].completed)).toBe(true);
});

test("a signal cancels before, during and from progress, and spares other calls", async () => {
  await assertRejects(pool.autoregression(y, { ...LONG, signal: AbortSignal.abort() }), "canceled");
  await assertRejects(pool.pca({ y }, { signal: AbortSignal.abort() }), "canceled");
  const other = pool.autoregression(y, { draws: 20_000, seed: 2 });
  await assertRejects(pool.autoregression(y, { ...LONG, signal: AbortSignal.timeout(60) }), "canceled");
  expect(await other).toEqual(econ.autoregression(y, { draws: 20_000, seed: 2 }));
  for (const [name, options] of [
    ["autoregression", LONG],
    ["structuralModel", { cycle: [4, 20] }],
  ]) {
    const controller = new AbortController();
    let reports = 0;
    await assertRejects(
      pool[name](y, { ...options, signal: controller.signal, onProgress: () => controller.abort(++reports) }),
      "canceled",
    );
    await expect(pool[name](y, { ...options, onProgress: () => JSON.parse("{") })).rejects.toThrow(SyntaxError);
    expect(reports).toBe(1);
  }
});

test("errors keep their class and code, wherever they arise", async () => {
  await assertRejects(pool.autoregression([1, null, 2]), "missing-value");
  await expect(pool.nowcast({ y }, { target: "gdp" })).rejects.toBeInstanceOf(econ.DataError);
  await assertRejects(pool.structuralModel(y, { onProgres: () => {} }), "unknown-option", /onProgress/);
  await assertRejects(pool.pca({ y }, { signal: 1 }), "invalid-option");
  await assertRejects(pool.pca({ y }, 5), "invalid-option");
  assertFails(() => createPool({ workers: 0 }), "invalid-option");
});

test("data that change after the call do not change its result", async () => {
  const values = Float64Array.from(y);
  const options = { outcome: "values", draws: 999, seed: 1 };
  const plain = [econ.ols({ values }, options), econ.structuralModel(values)];
  const pooled = Promise.all([pool.ols({ values }, options), pool.structuralModel(values)]);
  values.fill(0);
  expect(await pooled).toEqual(plain);
});

test("closing rejects the calls in hand and later ones", async () => {
  const own = createPool({ workers: 1 });
  const calls = [own.autoregression(y, LONG), own.autoregression(y, LONG)].map((call) =>
    assertRejects(call, "pool-closed"),
  );
  await Promise.all([...calls, own.close(), own.close()]);
  await assertRejects(own.archTest(y), "pool-closed");
});

describe("failing workers", () => {
  /** Real workers, of which `dies` picks the ones to stop in the middle of a message. */
  function mortalHost(dies) {
    const host = { cores: 2, started: 0 };
    let messages = 0;
    host.start = async () => {
      host.started++;
      const thread = await nodeHost.start();
      const send = (message) => {
        const reply = thread.send(message);
        if (message.request.type !== "start" && dies(++messages)) thread.stop();
        return reply;
      };
      return { ...thread, send };
    };
    return host;
  }

  test.each([
    ["autoregression", { draws: 5000, seed: 1 }],
    ["structuralModel", {}],
  ])("one that dies is replaced, and its part of %s is run again", async (name, options) => {
    const host = mortalHost((message) => message === 1 || message === 5);
    const own = createPoolOn(host, { workers: 1 });
    expect(await own[name](y, { ...options, onProgress: () => {} })).toEqual(econ[name](y, options));
    expect(host.started).toBeGreaterThan(1);
    await own.close();
  });

  test("work that kills every worker ends in an error", async () => {
    const own = createPoolOn(
      mortalHost(() => true),
      {},
    );
    await assertRejects(own.archTest(y), "worker-failed");
    await own.close();
  });

  test("where none can start, the caller's thread does the work", async () => {
    const own = createPoolOn({ cores: 2, start: () => Promise.reject(new Error("No workers here.")) }, {});
    expect(await own.archTest(y, { seed: 1 })).toEqual(econ.archTest(y, { seed: 1 }));
    expect(await own.structuralModel(y)).toEqual(econ.structuralModel(y));
    expect(own.workers).toBe(0);
  });
});

test("a program outlives a thread that exits without warning, and ends although its pool is open", () => {
  const program = `
    import { autoregression } from "econwasm";
    import { createPool } from "econwasm/parallel";
    const threads = [];
    process.on("worker", (thread) => threads.push(thread));
    const [y, options] = [${JSON.stringify(y)}, { lags: 2, draws: 50000, seed: 1 }];
    const pool = createPool({ workers: 2 });
    let reports = 0;
    const found = await pool.autoregression(y, { ...options, onProgress: () => ++reports === 3 && threads.forEach((thread) => thread.terminate()) });
    console.log(JSON.stringify(found) === JSON.stringify(autoregression(y, options)), pool.workers, threads.length > 2);`;
  const { stdout, stderr, status } = spawnSync(process.execPath, ["--input-type=module", "-e", program], {
    cwd: localPath(".."),
    encoding: "utf8",
    timeout: 60_000,
  });
  expect([stdout.trim(), stderr, status]).toEqual(["true 2 true", "", 0]);
});
