// What every host runs. JSON prints a number so that it reads back with the same bits.
import { autoregression, bootstrapRank, getSeries, nowcast, selectSeries } from "econwasm";
import { treasuryYields, usEconomy } from "econwasm/datasets";

export async function probe(methods = { nowcast, autoregression, bootstrapRank }) {
  const gdp = await methods.nowcast(usEconomy(), { factors: 2 });
  const fit = await methods.autoregression(getSeries(treasuryYields(), "GS10"), { lags: 2, draws: 499, seed: 1 });
  const ranks = await methods.bootstrapRank(selectSeries(treasuryYields(), ["GS1", "GS5", "GS10"]), {
    lags: 2,
    draws: 199,
    seed: 1,
  });
  const draws = fit.replicates.map((values) => Array.from(values));
  return JSON.stringify([
    gdp.estimate,
    gdp.interval,
    gdp.model.parameters,
    fit.coefficients,
    draws,
    ranks.eigenvalues,
    ranks.tests,
  ]);
}

export const attempt = (work) => work().catch((error) => `${error.code}: ${error.message}`);
