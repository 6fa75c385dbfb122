import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { isDeepStrictEqual } from "node:util";
import { createCluster, startWorker } from "../../dist/cluster.mjs";
import { simulateArma } from "../../dist/index.mjs";
import { createPool } from "../../dist/parallel.mjs";
import { Absent, checkAgreement } from "../measure.js";

async function startRedis() {
  if (spawnSync("redis-server", ["--version"]).status !== 0) throw new Absent("redis-server is absent");
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  const server = spawn("redis-server", ["--port", port, "--bind", "127.0.0.1", "--save", ""]);
  await new Promise((resolve) =>
    server.stdout.on("data", (text) => String(text).includes("Ready to accept") && resolve()),
  );
  return { server, redis: `redis://127.0.0.1:${port}` };
}

async function timed(work) {
  let blocks = 0;
  const start = performance.now();
  const result = await work(() => blocks++);
  return { result, blocks, seconds: (performance.now() - start) / 1000 };
}

/** The better of two runs on each pool, in turns. */
async function race(pools, work) {
  const rounds = [];
  for (let round = 0; round < 2; round++)
    for (const pool of pools) rounds.push(await timed((onProgress) => work(pool, onProgress)));
  const [local, remote] = [0, 1].map((k) => (rounds[k].seconds < rounds[k + 2].seconds ? rounds[k] : rounds[k + 2]));
  checkAgreement("the cluster's result", isDeepStrictEqual(local.result, remote.result));
  return { peer: "a local pool of one", theirs: local.seconds, ours: remote.seconds, blocks: remote.blocks };
}

/** One worker thread behind a Redis on loopback, against one in a local pool. */
export async function queueOverhead() {
  const { server, redis } = await startRedis();
  const worker = await startWorker({ redis, workers: 1 });
  const pools = [createPool({ workers: 1 }), createCluster({ redis })];
  try {
    const y = simulateArma({ periods: 20_000, ar: [0.5], seed: 1 });
    const long = await race(pools, (pool, onProgress) =>
      pool.autoregression(y, { lags: 4, draws: 79_999, seed: 1, onProgress }),
    );
    const tiny = { models: ["mean"], benchmark: "mean", window: 10 };
    const short = await race(pools, (pool, onProgress) =>
      pool.backtest(y.values.slice(0, 2400), { ...tiny, onProgress }),
    );
    const each = ((1000 * (short.ours - short.theirs)) / short.blocks).toFixed(1);
    return [
      { ...long, work: `A bootstrap through Redis, in ${long.blocks} blocks of about a second`, slowerAtMost: 1.1 },
      { ...short, work: `${short.blocks} blocks of next to no work`, note: `the queue adds ${each} ms to each` },
    ];
  } finally {
    await Promise.all([worker, ...pools].map((one) => one.close()));
    server.kill();
  }
}
