// The deterministic terms of the tests of a unit root, of stationarity and of cointegration.
import { UnitRootMethod } from "../../../assembly/timeseries/unit-root/kinds.ts";
import { engine } from "../../engine/kernels.ts";
import { PENALTIES } from "../../statistics/lag-order.ts";
import { type Detrending, POWERS } from "../terms.ts";
import { SCHWERT_SHORT, schwertLags } from "./dickey-fuller.ts";
import { seemsToDrift } from "./drift.ts";

export interface TermChoice {
  readonly deterministic: Detrending;
  readonly deterministicChosen?: true;
  readonly warnings: readonly string[];
}

/** A unit root gives a Dickey-Fuller ratio below this in under 1% of samples, so the choice adds little to a test's size. */
const CLEARLY_STATIONARY = -4.5;
const CLEAR_TREND = 3;
/** A shorter series cannot be clearly stationary. */
const FEWEST_PERIODS = 20;

/** A gentle trend in a stationary series is lost in the noise of its changes, but shows in its level. */
function isStationaryAroundTrend(values: Float64Array): boolean {
  const n = values.length;
  if (n < FEWEST_PERIODS) return false;
  const most = schwertLags(SCHWERT_SHORT, n);
  const penalty = PENALTIES.bic(n - most - 1);
  const lags = engine.run((kernels) =>
    kernels.chooseDifferenceLags(values, UnitRootMethod.DickeyFuller, POWERS.trend, most, penalty),
  );
  // With no lag, a walk whose changes partly reverse themselves would often look stationary.
  const { level, trend } = engine.run((kernels) => kernels.trendRatios(values, Math.max(lags, 1)));
  return level < CLEARLY_STATIONARY && Math.abs(trend) > CLEAR_TREND;
}

export function seemsToTrend(values: Float64Array): boolean {
  return seemsToDrift({ rows: 1, cols: values.length, values }) || isStationaryAroundTrend(values);
}

/** Chooses a trend or a constant, and says so if it is the trend. */
export function chosenTerms(trends: boolean): TermChoice {
  const notice =
    'The data drift or trend, so the test allows for a linear trend. The option "deterministic" sets other terms.';
  return { deterministic: trends ? "trend" : "constant", deterministicChosen: true, warnings: trends ? [notice] : [] };
}

/** Keeps the user's terms, and warns if they leave a trend in what is tested. */
export function givenTerms(deterministic: Detrending, tested: Float64Array): TermChoice {
  const warning = `A drift or trend seems to be left, which the test will take for a unit root. Set the option "deterministic" to "trend".`;
  return { deterministic, warnings: deterministic !== "trend" && seemsToTrend(tested) ? [warning] : [] };
}

/** The terms of a test of one series. */
export function termsFor(values: Float64Array, given: Detrending | undefined): TermChoice {
  return given ? givenTerms(given, values) : chosenTerms(seemsToTrend(values));
}
