import type { Forecast } from "../data/forecast-result.ts";
import { titleOf } from "../data/views.ts";
import { fanLegend, fanLevels, fanPane } from "../view/fan.ts";
import { intervalColumns, longRows, normalBand, SERIES_AND_PERIOD } from "../view/tables.ts";
import type { TimePane, View } from "../view/view.ts";

const SHOWN_FORECASTS = 40;

export function forecastView({ estimates, standardErrors, lower, upper, level, history, warnings }: Forecast): View {
  const panes = (): TimePane[] =>
    estimates.series.map((estimate, j) => ({
      title: titleOf(estimate),
      ...fanPane(
        history.series[j],
        estimate,
        fanLevels(level).map((coverage) => normalBand(estimate, standardErrors.series[j], coverage)),
      ),
    }));
  return {
    title: "Forecasts",
    facts: [],
    tables: {
      forecasts: {
        title: "Forecasts",
        columns: [...SERIES_AND_PERIOD, ...intervalColumns(level)],
        rows: () => longRows({ estimate: estimates, standardError: standardErrors, lower, upper }),
        shown: SHOWN_FORECASTS,
      },
    },
    charts: { fan: () => ({ type: "time", title: "Forecasts", subtitle: fanLegend(level), panes: panes() }) },
    warnings,
  };
}
