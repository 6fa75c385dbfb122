// Tells the JSON of standards and of publishers' services from a plain table.
import { DataError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import { fieldText, observationSheet } from "../grid/observations.ts";
import { fallbackName, fileNameOf, type SourceOptions } from "../grid/options.ts";
import { parsing } from "../grid/refusal.ts";
import { areDistinct, type Sheet, withWarning } from "../grid/sheet.ts";
import { jsonSheet } from "./json.ts";
import { readSdmxJson, type SdmxMessage } from "./sdmx-json.ts";

type Fields = Record<string, unknown>;

/** The objects in the list at a path of keys. There are none if the path leads to anything else. */
function recordsAt(value: unknown, ...path: string[]): Fields[] {
  const list = path.reduce((inner, key) => (isRecord(inner) ? inner[key] : undefined), value);
  return Array.isArray(list) && list.every(isRecord) ? list : [];
}

/** The data sets of JSON-stat, which come alone, in a collection, or in the bundle of version 1. */
function jsonStatSets(json: Fields): [string, Fields][] {
  const items = recordsAt(json, "link", "item").map((item, k): [string, unknown] => [
    fieldText(item.label) || String(k + 1),
    item,
  ]);
  const candidates: [string, unknown][] = [["", json], ...items, ...Object.entries(json)];
  return candidates.filter(
    (entry): entry is [string, Fields] =>
      isRecord(entry[1]) && isRecord(entry[1].dimension) && Array.isArray(entry[1].size ?? entry[1].dimension.size),
  );
}

function readDbnomics(docs: readonly Fields[], file: string): Sheet[] {
  const codes = docs.map(({ series_code }) => fieldText(series_code));
  const isUnique = areDistinct(codes);
  const observations = docs.flatMap((doc, k) => {
    const { period, value } = doc;
    if (!Array.isArray(period) || !Array.isArray(value) || period.length !== value.length)
      throw new DataError(
        "invalid-file",
        `${file}: the DBnomics series ${quote(codes[k])} lacks its values. Request it with observations=1.`,
      );
    const name = isUnique ? codes[k] : [doc.provider_code, doc.dataset_code, codes[k]].map(fieldText).join("/");
    const [label, frequency] = [doc.series_name, doc["@frequency"]].map(fieldText);
    return period.map((date, t) => ({ name, label, frequency, period: fieldText(date), value: value[t] }));
  });
  return [observationSheet(file, { format: "json" }, observations, "dbnomics")];
}

/** FRED's answer does not say which series was asked for. With several vintages its dates repeat, and it is a plain table. */
function fredSheet(json: Fields, options: SourceOptions): Sheet | undefined {
  const records = recordsAt(json, "observations");
  const isFred = records.length > 0 && records.every((record) => "realtime_start" in record && "value" in record);
  if (!isFred || !areDistinct(records.map(({ date }) => date))) return undefined;
  const name = fallbackName(options);
  const dates = name === "date" ? "" : "date";
  const sheet = jsonSheet(
    records.map(({ date, value }) => ({ [dates]: date, [name]: value })),
    fileNameOf(options),
  );
  if (!(Number(json.count) > records.length)) return sheet;
  return withWarning(sheet, `it holds only ${records.length} of the ${Number(json.count)} observations that FRED has.`);
}

/** The Bureau of Labor Statistics' service gives the same columns as its flat files. */
function blsSheet(json: Fields, file: string): Sheet | undefined {
  const records = recordsAt(json, "Results", "series").flatMap((series) =>
    recordsAt(series, "data").map(({ year, period, value }) => ({ series_id: series.seriesID, year, period, value })),
  );
  return records.length > 0 ? jsonSheet(records, file) : undefined;
}

export async function jsonSheets(json: unknown, options: SourceOptions): Promise<Sheet[]> {
  const file = fileNameOf(options);
  if (!isRecord(json)) return [jsonSheet(json, file)];
  const sets = jsonStatSets(json);
  if (sets.length > 0) {
    const { readJsonStat } = await import("./json-stat.ts");
    return parsing(file, "JSON-stat file", () => readJsonStat(sets, file));
  }
  const message: unknown = [json, json.data].find((part) => isRecord(part) && Array.isArray(part.dataSets));
  if (message) return parsing(file, "SDMX-JSON file", () => readSdmxJson(message as SdmxMessage, file));
  const docs = recordsAt(json, "series", "docs");
  if (docs.length > 0) return readDbnomics(docs, file);
  return [fredSheet(json, options) ?? blsSheet(json, file) ?? jsonSheet(json, file)];
}
