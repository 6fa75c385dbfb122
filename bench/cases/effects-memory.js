// Prints the peak memory, in bytes, of a process that makes a million rows and fits them once.
import { ols } from "../../dist/index.mjs";
import { firmPanel, MODEL } from "./effects-data.js";

ols(firmPanel(1_000_000), MODEL);
console.log(1024 * process.resourceUsage().maxRSS);
