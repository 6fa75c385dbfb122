// A cluster that is left running: clients come and go, jobs share the workers, and Redis fills up.
import { setTimeout as sleep } from "node:timers/promises";
import * as econ from "econwasm";
import { createCluster } from "econwasm/cluster";
import { usEconomy } from "econwasm/datasets";
import { expect, onTestFinished, test, vi } from "vitest";
import { json, run } from "../cli/command.ts";
import { CALLS, y } from "../parallel/calls.ts";
import { startCommand, stop } from "./processes.ts";
import { ran, until, useCluster } from "./setup.ts";

const { file, url, cluster, redis, study, studyCommand, startWorker } = await useCluster();
const jobs = () => json("jobs", "--redis", url);
/** These would take the two workers a quarter of an hour. */
const MANY = 100_000;

async function expectIdle(log) {
  await sleep(2500);
  const count = ran(log).length;
  await sleep(1000);
  expect(ran(log)).toHaveLength(count);
}

test.each(["SIGINT", "SIGTERM"])("%s cancels the command's job", async (signal) => {
  const log = file(`${signal}.log`, "");
  const client = await startCommand(studyCommand(log, MANY));
  await until(() => ran(log).length > 60);
  expect(await stop(client, signal)).toEqual([null, signal]);
  expect([client.printed, jobs()]).toEqual(["", []]);
  await expectIdle(log);
});

test("a dead client's work stops, and its job is listed until it is deleted", async () => {
  const log = file("dead.log", "");
  const client = await startCommand(studyCommand(log, MANY));
  await until(() => ran(log).length > 60);
  await stop(client);
  await until(() => jobs()[0].state === "abandoned");
  await expectIdle(log);
  expect(run(["jobs", "--redis", url]).stdout).toMatch(/^Job +Method.*\n(.*\n)?[0-9a-f]{12} +monteCarlo .* abandoned/);
  expect(run(["jobs", "--redis", url, "--cancel", "all"]).stdout).toBe("Canceled 1 job.\n");
});

test("a small job ends while a large one runs, which an operator then cancels", async () => {
  const log = file("large.log", "");
  const large = study(log, { trials: MANY }).catch((error) => error);
  await until(() => ran(log).length > 200);
  const options = { draws: 999, seed: 1 };
  expect(await cluster.autoregression(y, options)).toEqual(econ.autoregression(y, options));
  expect(ran(log).length).toBeLessThan(MANY / 20);
  const [job] = jobs();
  expect(job).toMatchObject({ method: "monteCarlo", state: "running", total: MANY });
  expect(run(["jobs", "--redis", url, "--cancel", "zz"]).status).toBe(2);
  expect(json("jobs", "--redis", url, "--cancel", job.id.slice(0, 6))).toMatchObject([{ id: job.id }]);
  expect(await large).toMatchObject({ code: "canceled" });
  // The cancellation does not hold against the same call made later.
  const control = new AbortController();
  const onProgress = ({ completed }) => completed > 1 && control.abort("enough");
  await expect(study(log, { trials: MANY, onProgress, signal: control.signal })).rejects.toMatchObject({
    cause: "enough",
  });
});

test("single fits and chains report progress before they end", async () => {
  const fits = [];
  await cluster.nowcast(usEconomy(), { onProgress: (progress) => fits.push(progress) });
  expect(fits.some(({ logLikelihood }) => Number.isFinite(logLikelihood))).toBe(true);
  const [, data, options] = CALLS.find(([name]) => name === "bsts");
  const steps = [];
  await cluster.bsts(data, { ...options, chains: 1, draws: 40_000, onProgress: (progress) => steps.push(progress) });
  expect(steps.some(({ completed, total }) => completed > 0 && completed < total)).toBe(true);
  expect(steps.at(-1).completed).toBe(steps.at(-1).total);
});

/** Leaves Redis about this many bytes of room. */
async function limitMemory(room, policy) {
  const used = Number(/used_memory:(\d+)/.exec(await redis.info("memory"))[1]);
  await redis.config("SET", "maxmemory", used + room, "maxmemory-policy", policy);
  onTestFinished(() => redis.config("SET", "maxmemory", 0, "maxmemory-policy", "noeviction"));
}

const long = econ.simulateArma({ periods: 400_000, ar: [0.5], seed: 1 });
const system = { design: 1, observationCovariance: 1, transition: 0.5, stateCovariance: 1 };
const CROWDING = {
  data: (client) => client.autoregression(long, { lags: 1, draws: 99, seed: 1 }),
  replies: (client) => client.simulateStates(long.values.slice(0, 2000), { system, draws: 400, seed: 1 }),
};

test.each([
  ["data", "noeviction", /is full. Raise/],
  ["replies", "noeviction", /is full. Raise/],
  ["data", "allkeys-lru", /is full/],
  ["replies", "allkeys-lru", /is full/],
  ["replies", "volatile-lru", /is full/],
])("a Redis with no room for the %s, under %s, is named as the cause", async (what, policy, why) => {
  await limitMemory(2_000_000, policy);
  await expect(CROWDING[what](cluster)).rejects.toMatchObject({
    code: "redis-full",
    message: expect.stringMatching(why),
  });
  await redis.config("SET", "maxmemory", 0);
  await redis.flushdb();
});

test("an eviction policy is told of on connecting, and nothing is printed", async () => {
  await limitMemory(100_000_000, "allkeys-lru");
  const [notices, warn] = [[], vi.spyOn(console, "warn")];
  const client = createCluster({ redis: url, onNotice: (notice) => notices.push(notice) });
  expect(await client.autoregression(y, { seed: 1 })).toEqual(econ.autoregression(y, { seed: 1 }));
  expect([notices, warn.mock.calls]).toEqual([[expect.stringMatching(/allkeys-lru.*noeviction/)], []]);
  const worker = await startWorker();
  await stop(worker, "SIGTERM");
  expect(worker.printed).toMatch(/^Redis at .* noeviction\.\nWorking for .*\n$/);
});
