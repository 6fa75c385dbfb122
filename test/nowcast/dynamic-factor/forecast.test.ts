import { describe, test } from "vitest";
import { forecast, getSeries } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { fullStateSmooth } from "../../support/factor-model.ts";
import { range } from "../../support/matrix.ts";
import { AHEAD, forRandomCases, MONTHS, padded } from "./cases.ts";

describe("the collapsed filter agrees with one that has a state for every series", () => {
  test("in forecasts of all series from their ragged edges", () => {
    forRandomCases(({ core, rows, fit }) => {
      const full = fullStateSmooth(core, padded(rows));
      const ahead = forecast(fit, { horizon: AHEAD });
      for (const [i, name] of core.names.entries()) {
        const last = rows.findLastIndex((row) => row[i] !== null);
        const cells = range(MONTHS + AHEAD)
          .filter((t) => t > last && (name[0] === "m" || t % 3 === 2))
          .map((t) => full.cell(t, i));
        assertClose(
          getSeries(ahead.estimates, name).values,
          cells.map(({ estimate }) => estimate),
          1e-9,
          1,
        );
        assertClose(
          getSeries(ahead.standardErrors, name).values,
          cells.map(({ standardError }) => standardError),
          1e-9,
          1,
        );
      }
    }, 25);
  });
});
