import { getSeries, slice, transform } from "../../dist/index.mjs";
import { readPanel } from "../../dist/io.mjs";
import { sharedFile } from "../measure.js";

const read = (path) => readPanel(sharedFile(path));

export const PROBLEMS = {
  "fred-md": {
    title: "FRED-MD 1985-2019, 127 series and GDP, 4 factors, 2 lags",
    options: { factors: 4, lags: 2, outliers: "keep" },
    async load() {
      const levels = [await read("fred-md/2020-04.csv"), getSeries(await read("fred-qd/2020-04.csv"), "GDPC1")];
      return slice(transform(levels), { from: "1985", to: "2019" }).series;
    },
  },
  small: {
    title: "9 series and GDP from 2000, 1 factor",
    options: { factors: 1, lags: 1, outliers: "keep" },
    async load() {
      return [
        ...(await read("nowcast-small/monthly-2016-12-16.csv")).series,
        ...(await read("nowcast-small/quarterly-2016-12-16.csv")).series,
      ];
    },
  },
};
