import { createPool } from "econwasm/parallel";
import { attempt, probe } from "./probe.js";

const pool = createPool({ workers: 2 });

/** The readers and the charts must bundle too. A design runs on the workers from its URL. */
async function others() {
  const [{ readPanel }, { plot }] = await Promise.all([import("econwasm/io"), import("econwasm/report")]);
  const source = "export default { trial: (random) => ({ x: random.normal() }) };";
  const module = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const { figures } = await pool.monteCarlo({ module }, { trials: 10, seed: 1 });
  return [plot(await readPanel("date,a\n2020Q1,1\n2020Q2,3")).slice(0, 4), figures.length].join();
}

globalThis.outcome = Promise.all([probe, () => probe(pool), others].map(attempt)).then(([plain, pooled, rest]) => ({
  plain,
  pooled,
  rest,
  workers: pool.workers,
}));
