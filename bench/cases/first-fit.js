// Fits one problem in a fresh process, and prints the time of that first call and the peak memory.
// The arguments are the problem's name and any further options, as JSON.
import { dynamicFactorModel } from "../../dist/index.mjs";
import { PROBLEMS } from "./factor-data.js";

const { load, options } = PROBLEMS[process.argv[2]];
const chosen = JSON.parse(process.argv[3] ?? "{}");
const data = await load();
const start = performance.now();
dynamicFactorModel(data, { ...options, ...chosen });
console.log(
  JSON.stringify({ seconds: (performance.now() - start) / 1000, megabytes: process.resourceUsage().maxRSS / 1024 }),
);
