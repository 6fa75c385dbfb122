import { expect, test } from "vitest";
import { readPanel } from "../../bindings/io/index.ts";
import { assertRejects } from "../support/assert.ts";
import { lines } from "./sample.ts";

const suggested = async (text) => {
  const error = await lines(text).catch((thrown) => thrown);
  return [error.suggestions.map(({ option }) => option), error.message];
};

test.each([
  ["date,x|2020-01,1|2020-02,#DIV/0!|2020-03,3", { missing: ["#DIV/0!"] }, /If it marks a missing value/],
  ["date,x,y|2020-01,1,tbd|2020-02,?,2|2020-03,3,3", { missing: ["?", "tbd"] }, /list "\?" and "tbd" in/],
  ["date;x|01/02/2020;1,234|01/03/2020;2,345", { dateOrder: "day-first", decimal: "," }, /also needs/],
  ["date,when,x|2020-01,2020-01,1|soon,2020-02,2|2020-03,2020-03,3", { dateColumn: "when" }, /to "when"/],
  [",1,2|2020-01,5,6|2020-02,7,8", { headerLine: 1 }, /to 1\.$/],
  [
    "date,name,status,value|2020-01,a,old,1|2020-01,a,new,2|2020-02,a,old,3|2020-02,a,new,4",
    { nameColumns: ["name", "status"] },
    /"name" and "status"/,
  ],
])("the options suggested for %s read it", async (text, options, message) => {
  expect(await suggested(text)).toEqual([Object.keys(options), expect.stringMatching(message)]);
  expect((await lines(text, options)).length).toBeGreaterThan(0);
});

test.each([
  "date,x|2020-01-01,1|2020-02-30,2|2020-03-01,3",
  'date,x|2020-01,1.5|2020-02,"2,5"|2020-03,3',
  "date,x|2020-01,1|2020-02,2 kg|2020-03,3",
  "date,x|2020-01,1|2020-02,1,234|2020-03,3",
  "date,x|2020-01,1,5|2020-02,2,5",
])("no option is suggested for %s, as none would help", async (text) => {
  expect((await suggested(text))[0]).toEqual([]);
});

test("a fault that no reading of an ambiguity escapes is reported in its place", async () => {
  await assertRejects(lines("date,x|01/02/2020,1|01/03/2020,2 kg"), "invalid-number", /"2 kg"/);
});

test.each([
  ["%PDF-1.7", /a PDF/],
  ["RDX3\nX\n", /R workspace/],
  ["MATLAB 5.0 MAT-file", /MATLAB/],
  ['<?xml version="1.0"?><m xmlns="http://www.sdmx.org/resources"/>', /SDMX-ML/],
  ["PAR1\x15\x04", /damaged Parquet/],
  ["<stata_dta><header><release>121</release><byteorder>LSF", /Stata/],
])("a refusal names the format of %j", async (start, message) => {
  await assertRejects(readPanel(Buffer.from(start, "latin1")), "invalid-file", message);
});
