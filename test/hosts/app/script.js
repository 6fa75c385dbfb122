import { createPool } from "econwasm/parallel";
import { attempt, probe } from "./probe.js";

const pool = createPool({ workers: 2 });
Promise.all([attempt(probe), attempt(() => probe(pool))]).then(async ([plain, pooled]) => {
  console.log(JSON.stringify({ plain, pooled, workers: pool.workers }));
  await pool.close();
});
