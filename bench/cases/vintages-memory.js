// Prints the peak memory, in bytes, of a process that reads all of FRED-MD's vintages.
import { readVintages } from "../../dist/io.mjs";
import { sharedFile } from "../measure.js";

await readVintages(["fred-md-vintages.csv.gz", "fred-md-codes.csv"].map((name) => sharedFile(`realtime/us/${name}`)));
console.log(1024 * process.resourceUsage().maxRSS);
