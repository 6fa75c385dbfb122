// Whatever is done to a file, reading it gives a panel or a typed error, and does not hang.
import { readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { DataError } from "../../bindings/core/errors.ts";
import { readPanel } from "../../bindings/io/index.ts";
import { assertRejects } from "../support/assert.ts";
import { localPath } from "../support/shared.ts";
import { fixture, lines } from "./sample.ts";

const FILES = readdirSync(localPath("fixtures/files"), { recursive: true }).sort();
const filesLike = (pattern) =>
  fc.constantFrom(...FILES.filter((file) => pattern.test(file) && !file.includes("expected")));
const edits = (replacement) => fc.array(fc.tuple(fc.noBias(fc.nat(1e6)), replacement), { minLength: 1, maxLength: 4 });

async function assertSurvives(input) {
  const outcome = await readPanel(input).catch((error) => error);
  if (outcome instanceof Error) expect(outcome).toBeInstanceOf(DataError);
  else expect(new Set(outcome.series.map(({ name }) => name)).size).toBe(outcome.series.length);
}

function edited(parts, changes) {
  for (const [at, part] of changes) parts[at % parts.length] = part;
  return parts;
}

test.each([
  ["dta", 250],
  ["parquet", 200],
  ["arrow", 300],
  ["xls", 100],
])("a %s file with wrong bytes", async (extension, numRuns) => {
  const byte = fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.nat(255));
  const property = fc.asyncProperty(filesLike(new RegExp(`\\.${extension}$`)), edits(byte), (file, changes) =>
    assertSurvives(edited(fixture(file), changes)),
  );
  await fc.assert(property, { seed: 1, numRuns });
});

test.each([
  [/\.(csv|tsv|txt)$/, /([,;\t\n])/, ["", ",", "\n", "2016", "Q1", "Jan", "2016-01", "x", "1", "Unit", "date"], 400],
  [/\.json$/, /("[^"]*"|[\d.]+)/, ["null", "0", "-1", "1e9", "[]", "{}", '"x"', '"0:9"', '"__proto__"'], 400],
])("a file like %s with wrong fields", async (pattern, separator, fields, numRuns) => {
  const property = fc.asyncProperty(filesLike(pattern), edits(fc.constantFrom(...fields)), (file, changes) => {
    const parts = String(fixture(file)).split(separator);
    // In JSON only the tokens change, so that most files still parse.
    const places = changes.map(([at, field]) => [
      file.endsWith("json") ? 2 * (at % (parts.length >> 1)) + 1 : at,
      field,
    ]);
    return assertSurvives(edited(parts, places).join(""));
  });
  await fc.assert(property, { seed: 1, numRuns });
});

test("a workbook with wrong XML", async () => {
  const part = fc.constantFrom("xl/workbook.xml", "xl/worksheets/sheet1.xml", "xl/_rels/workbook.xml.rels");
  const token = fc.constantFrom(
    "",
    "<c>",
    "</c>",
    "<row>",
    "<f/>",
    "<v>1e400</v>",
    '<c r="ZZZ9">',
    '<sheet name="x"/>',
  );
  const property = fc.asyncProperty(filesLike(/formats.*xlsx$/), part, edits(token), (file, path, changes) => {
    const parts = unzipSync(fixture(file));
    const xml = edited(strFromU8(parts[path]).split(/(<[^>]*>)/), changes).join("");
    return assertSurvives(zipSync({ ...parts, [path]: strToU8(xml) }, { level: 0 }));
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([
  "layouts/old-xls.xls",
  "layouts/stata.dta",
  "stata/118.dta",
  "layouts/parquet.parquet",
  "formats/zstd.arrow",
])("%s cut off is never read as less data", async (file) => {
  const bytes = fixture(file);
  const whole = await lines(bytes);
  for (let length = 32; length < bytes.length; length += 37) {
    const outcome = await lines(bytes.subarray(0, length)).catch((error) => error);
    if (!(outcome instanceof DataError)) expect(outcome).toEqual(whole);
  }
});

test("gzip is held to the limit on files", async () => {
  await assertRejects(readPanel(gzipSync(Buffer.alloc(129 * 2 ** 20), { level: 1 })), "too-large", /unpacked/);
});
