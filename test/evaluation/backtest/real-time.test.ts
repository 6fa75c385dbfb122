import { expect, test } from "vitest";
import { backtest, periods } from "../../../bindings/index.ts";
import { readVintages } from "../../../bindings/io/index.ts";

// Each vintage adds a year and doubles the base. The indicator `old` changes its code in 2005, and ends in 2006.
const rows = [2004, 2005, 2006, 2007].flatMap((vintage) =>
  Array.from({ length: vintage - 2000 }, (_, t) => [
    `${vintage}-03,y,${2000 + t},${2 ** (vintage - 2004) * (100 + t * t + (t === vintage - 2001 ? 0 : 1))}`,
    `${vintage}-03,old,${2000 + t},${vintage < 2006 ? t + 1 : ""}`,
  ]).flat(),
);
const read = () =>
  readVintages([`vintage,series,date,value\n${rows.join("\n")}`, "vintage,series,code\n2004-03,old,1\n2005-03,old,2"], {
    transformation: { y: "percent-change" },
  });
const options = { target: "y", benchmark: "own", ahead: 0 };

test("each origin sees the series, codes and periods of its day", async () => {
  const seen = [];
  const own = ({ series }, { origin }) => {
    seen.push(
      `${origin}: ${series.map((one) => `${one.name} ${one.transformation ?? "none"} ${periods(one).at(-1)}`)}`,
    );
    return [0];
  };
  backtest(await read(), { ...options, models: { own } });
  expect(seen).toEqual([
    "2004-03: y percent-change 2003,old none 2003",
    "2005-03: y percent-change 2004,old difference 2004",
    "2006-03: y percent-change 2005",
  ]);
});

test("the first release of a growth rate is computed within one vintage", async () => {
  const vintages = await read();
  const outcome = (release) =>
    backtest(vintages, { ...options, models: { own: () => [0] }, release }).forecasts[0].outcome;
  expect(outcome("first")).toBeCloseTo(100 * (116 / 110 - 1), 12);
  expect(outcome("latest")).toBeCloseTo(100 * (117 / 110 - 1), 12);
});
