// Fits one problem in a fresh process, and prints the time of that first call and the peak memory.
import { dynamicFactorModel } from "../../dist/index.mjs";
import { PROBLEMS } from "./factor-data.js";

const { load, options } = PROBLEMS[process.argv[2]];
const data = await load();
const start = performance.now();
dynamicFactorModel(data, options);
console.log(
  JSON.stringify({ seconds: (performance.now() - start) / 1000, megabytes: process.resourceUsage().maxRSS / 1024 }),
);
