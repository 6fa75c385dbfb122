export { readCsv } from "./formats/csv.ts";
