import { expect, test } from "vitest";
import { workbook } from "../support/workbook.ts";
import { json, run, scratchFolder } from "./command.ts";

const file = scratchFolder();
const expected = {
  series: [{ name: "GDP", frequency: "quarterly", start: "2020Q1", end: "2020Q4", values: [1.5, -2, null, 4] }],
};

test("the JSON depends on the data alone, not on the file's name, form or time zone", () => {
  const german = file(
    "Zahlen (Kopie).CSV",
    "Titel\r\nDatum;GDP\r\n31.12.2020;4\r\n30.06.2020;-2\r\n31.03.2020;1,5\r\n",
  );
  const sheet = file(
    "book.bin",
    workbook({
      Data: [
        ["date", "GDP"],
        [{ serial: 43831 }, 1.5],
        [{ serial: 43922 }, -2],
        [{ serial: 44105 }, 4],
      ],
    }),
  );
  const piped = run(["inspect", "-", "--json"], { input: "date,GDP\n2020Q1,1.5\n2020Q2,-2\n2020Q4,4" });
  const zoned = ["Pacific/Kiritimati", "America/Los_Angeles"].map((TZ) =>
    run(["inspect", sheet, "--json"], { env: { ...process.env, TZ } }),
  );
  for (const output of [json("inspect", german), ...[piped, ...zoned].map(({ stdout }) => JSON.parse(stdout))])
    expect(output).toEqual(expected);
});

test("the table shows what was understood", () => {
  const { stdout } = run(["inspect", file("plain.csv", "Title\ndate;GDP\n2020Q1;1,5\n2020Q3;2")]);
  expect(stdout).toMatch(
    /semicolons, decimal comma.*dates in "date".*GDP +quarterly +2020Q1 +2020Q3 +2 +1.*skipped 1 line/s,
  );
});

test("an ambiguity names the flag that settles it", () => {
  const path = file("days.csv", "date,x\n01/02/2020,1\n01/03/2020,2");
  expect(run(["inspect", path])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/days\.csv, line 2, column 1.*Set --date-order/),
  });
  expect(json("inspect", path, "--date-order", "month-first").series[0]).toMatchObject({
    frequency: "daily",
    start: "2020-01-02",
  });
});

test("help and version succeed; no subcommand is bad usage", () => {
  expect([["--help"], ["--version"], [], ["inspect"], ["forecastt"]].map((args) => run(args).status)).toEqual([
    0, 0, 2, 2, 2,
  ]);
});
