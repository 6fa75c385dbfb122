export type { Sheet } from "./grid/sheet.ts";
