// Whatever befalls a job, the call that ends it has the local run's bits.
import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "bullmq";
import * as econ from "econwasm";
import { expect, test } from "vitest";
import { decode, encode } from "../../bindings/cluster/codec.ts";
import { buildName } from "../../bindings/cluster/protocol.ts";
import { generator } from "../support/random.ts";
import { stop } from "./processes.ts";
import { ran, until, useCluster } from "./setup.ts";
import slow from "./slow-design.js";

const { file, cluster, redis, processes, startWorker, study } = await useCluster();

test("a call that is canceled in its third block and made again at once has the local bits", async () => {
  const y = econ.simulateArma({ periods: 3000, ar: [0.5], seed: 1 });
  for (let seed = 1; seed <= 16; seed++) {
    const [options, control] = [{ lags: 1, draws: 3999, seed }, new AbortController()];
    let blocks = 0;
    const onProgress = () => ++blocks === 2 && setTimeout(() => control.abort(), 3 + seed);
    await cluster.autoregression(y, { ...options, onProgress, signal: control.signal }).catch((error) => {
      expect(error.code).toBe("canceled");
    });
    expect(await cluster.autoregression(y, options)).toEqual(econ.autoregression(y, options));
  }
});

/** Has the workers answer each running block twice more: as it is, and cut one draw shorter. */
async function duplicateBlocks() {
  const settings = { connection: redis, prefix: "econwasm", defaultJobOptions: { removeOnComplete: true } };
  const queue = new Queue(buildName(), settings);
  for (const { data } of (await queue.getJobs(["active", "prioritized"])).filter(Boolean))
    for (const count of [Math.max(data.count - 1, 1), data.count]) await queue.add("block", { ...data, count });
  await queue.close();
}

test.each([1, 2, 3, 4])("random schedule %i of cancels, kills, twins, losses and duplicates", async (seed) => {
  const [random, log, trials] = [generator(seed), file(`schedule-${seed}.log`, ""), 200];
  const calls = [];
  const call = () => {
    const control = new AbortController();
    calls.push({ control, outcome: study(log, { trials, seed, signal: control.signal }).catch((error) => error) });
  };
  const events = [
    call,
    duplicateBlocks,
    () => redis.flushdb(),
    () => {
      calls.at(-1).control.abort();
      call();
    },
    async () => {
      await stop(processes.workers.shift());
      processes.workers.push(await startWorker());
    },
  ];
  call();
  for (let step = 0; step < 8; step++) {
    await sleep(600 * random.uniform());
    await events[Math.floor(events.length * random.uniform())]();
  }
  const expected = econ.monteCarlo(slow, { trials, seed }).figures;
  for (const { control, outcome } of calls) {
    const found = await outcome;
    if (control.signal.aborted && found.code === "canceled") continue;
    expect(found.figures ?? found).toEqual(expected);
  }
});

test.each([
  ["another block's reply", (reply) => reply, /answers another block/],
  ["a reply that is too short", (reply, block) => ({ ...reply, block }), /came back with 1 draws/],
])("%s is refused", async (name, forge, why) => {
  const log = file(`${name}.log`, "");
  const running = study(log).catch((error) => error);
  await until(() => ran(log).length > 60);
  const [key] = await redis.keys("econwasm:job:*");
  const fields = await redis.hgetall(key);
  const first = decode(fields[Object.keys(fields).find((field) => /^reply:.*:0:1$/.test(field))]);
  const block = await until(async () => (await redis.hkeys(key)).find((field) => field.startsWith("tries:"))?.slice(6));
  await redis.hset(key, `reply:${block}`, encode(forge(first, block)));
  expect(await running).toMatchObject({ code: "worker-failed", message: expect.stringMatching(why) });
});
