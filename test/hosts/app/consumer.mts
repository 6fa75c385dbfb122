import {
  type Backtest,
  backtest,
  bootstrapRank,
  EconwasmError,
  forecast,
  monteCarlo,
  nowcast,
  simulateArma,
  unitRootTest,
} from "econwasm";
import { createCluster } from "econwasm/cluster";
import { usEconomy } from "econwasm/datasets";
import { readPanel } from "econwasm/io";
import { cholesky } from "econwasm/linalg";
import { createPool, type Pool } from "econwasm/parallel";
import { load, save, tidy } from "econwasm/report";

const gdp = nowcast(usEconomy(), { target: "GDPC1", factors: 2 });
export const bounds: readonly [number, number] = gdp.interval;
export const rank: number = bootstrapRank({ a: [1], b: [null] }, { deterministic: "restricted-constant" }).rank;
export const pools: Pool[] = [createPool(), createCluster({ redis: "redis://localhost" })];
export const record: Backtest = await createPool().backtest(await readPanel("a\n1"), {
  signal: AbortSignal.timeout(1),
});
export const own = backtest([1], {
  models: { zero: (_, { periods }) => periods.map(() => 0), big: { model: "factor", factors: 4 } },
});
export const study = monteCarlo({
  cases: [{ root: 1 }],
  trial: (random, { root }) => ({ adf: unitRootTest(simulateArma({ periods: 99, ar: [root], seed: random.seed() })) }),
});
export const table: string = tidy(gdp, { format: "csv" });
export const root: number[][] = cholesky([[4]]);
export const isCanceled = (error: unknown): boolean => error instanceof EconwasmError && error.code === "canceled";
const loaded = load(save(gdp));
if (loaded.kind === "nowcast") forecast(loaded, { horizon: 3 });

// @ts-expect-error An option is misspelled.
nowcast(usEconomy(), { factor: 2 });
// @ts-expect-error Results are read-only.
gdp.estimate = 0;
