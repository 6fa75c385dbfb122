import {
  type Backtest,
  backtest,
  bootstrapRank,
  EconwasmError,
  forecast,
  generalizedFactorModel,
  impulseResponse,
  monteCarlo,
  type Nowcast,
  nowcast,
  ols,
  simulateArma,
  unitRootTest,
  update,
  vectorAutoregression,
} from "econwasm";
import { createCluster } from "econwasm/cluster";
import { usEconomy } from "econwasm/datasets";
import { readPanel } from "econwasm/io";
import { cholesky } from "econwasm/linalg";
import { createPool, type Pool } from "econwasm/parallel";
import { load, save, tidy, toJson } from "econwasm/report";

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
forecast(load(save(gdp)));
export const narrowed: Nowcast = update(load(save(gdp), "nowcast"), usEconomy());
export const kinds: string[] = [save(gdp)].map(load).map(({ kind }) => kind);
export const sent: string = JSON.stringify(toJson(gdp));

interface Row {
  date: string;
  x: number;
  y: number | null;
}
interface Columns {
  x: number[];
  y: number[];
}
declare const rows: Row[];
declare const columns: Columns;
ols(rows, { outcome: "y", timeLimit: 1000 });
const system = vectorAutoregression(columns);
export const bands: (readonly number[])[] = [
  ...impulseResponse(system).responses.map(({ lower }) => lower),
  ...impulseResponse(system, { horizon: 8, draws: 499 }).responses.map(({ upper }) => upper),
  ...(await createPool().impulseResponse(system, { seed: 1 })).responses.map(({ upper }) => upper),
];

// @ts-expect-error Without draws there may be no bands.
impulseResponse(system, { draws: 0 }).responses.map(({ lower }) => lower.length);
// @ts-expect-error A generalized factor model's responses have none.
impulseResponse(generalizedFactorModel(columns)).responses.map(({ lower }) => lower.length);
// @ts-expect-error An option of responses is misspelled.
impulseResponse(system, { horizons: 8 });
// @ts-expect-error There is no such kind.
load(save(gdp), "now-cast");
// @ts-expect-error An option is misspelled.
nowcast(usEconomy(), { factor: 2 });
// @ts-expect-error Results are read-only.
gdp.estimate = 0;
