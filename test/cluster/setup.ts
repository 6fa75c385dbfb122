// A Redis and two workers for one file of tests, and a slow study that notes which of its trials have run.
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { createCluster } from "econwasm/cluster";
import { Redis } from "ioredis";
import { afterAll, afterEach, beforeAll, expect, vi } from "vitest";
import { buildName } from "../../bindings/cluster/protocol.ts";
import { scratchFolder } from "../cli/command.ts";
import { localPath } from "../support/shared.ts";
import { freePort, PASSWORD, startCommand, startRedis, stopAll } from "./processes.ts";

export const [SLOW, LAST] = ["cluster/slow-design.js", "fixtures/last-value.js"].map(localPath);
export const TRIALS = 400;
export const until = (holds) => vi.waitUntil(holds, { timeout: 30_000, interval: 20 });
export const ran = (log) => readFileSync(log, "utf8").split("\n").filter(Boolean);

/** After each test, Redis must hold no job and no message. */
export async function useCluster() {
  const file = scratchFolder();
  const port = await freePort();
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  const cluster = createCluster({ redis: url });
  const redis = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null, retryStrategy: () => 100 });
  redis.on("error", () => {});
  const serving = ["worker", "--redis", url, "--workers", "1", "--lock-seconds", "2", "--module", SLOW, LAST];
  const startWorker = () => startCommand(serving, "Working for");
  const startServer = () => startRedis(port, dirname(file("redis")));
  const processes = { server: undefined, workers: [] };
  beforeAll(async () => {
    processes.server = await startServer();
    processes.workers = await Promise.all([startWorker(), startWorker()]);
  });
  afterEach(async () => {
    expect(await redis.keys("econwasm:job:*")).toEqual([]);
    await until(async () => (await redis.keys(`econwasm:${buildName()}:*-*-*`)).length === 0);
  });
  afterAll(async () => {
    redis.disconnect();
    await stopAll();
  });
  const study = (log, options?) =>
    cluster.monteCarlo({ module: pathToFileURL(SLOW) }, { trials: TRIALS, seed: 1, cases: [{ log }], ...options });
  const studyCommand = (log, trials = TRIALS) => [
    ...["monte-carlo", SLOW, "--redis", url, "--trials", String(trials)],
    ...["--seed", "1", "--cases", JSON.stringify([{ log }])],
  ];
  return { file, url, cluster, redis, processes, startWorker, startServer, study, studyCommand };
}
