// The size and power of every test and selection rule. As a script, it runs the experiments whose names or methods
// are given, or all, and writes docs/size-and-power.md. The argument "page" runs none.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createPool } from "econwasm/parallel";
import { brokenBounds } from "./bounds.js";
import { EXPERIMENTS } from "./experiments/index.js";
import { levelFaults, measure } from "./measure.js";
import { pageOf, tableLines } from "./page.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const COUNTS_PATH = pathOf("counts.jsonl");
export const PAGE_PATH = pathOf("../../../docs/size-and-power.md");

/** Each line of the file holds the name of an experiment and its counts. */
export const readCounts = () =>
  Object.fromEntries(
    readFileSync(COUNTS_PATH, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  );

function replaceFile(path, text) {
  writeFileSync(`${path}.tmp`, text);
  renameSync(`${path}.tmp`, path);
}

/** Saves the counts and the page. Experiments that were not run keep their counts. */
function save(fresh) {
  const all = { ...readCounts(), ...fresh };
  const lines = Object.keys(EXPERIMENTS).flatMap((name) =>
    all[name] ? [`${JSON.stringify([name, all[name]])}\n`] : [],
  );
  replaceFile(COUNTS_PATH, lines.join(""));
  replaceFile(PAGE_PATH, pageOf(all));
}

/** Runs the named experiments on a pool, and writes the page. Returns whether all their bounds held. */
export async function runSizeAndPower(pool, names = Object.keys(EXPERIMENTS)) {
  const design = { module: new URL("design.js", import.meta.url) };
  const faults = [];
  for (const name of names) {
    const counts = await measure(name, (options) => pool.monteCarlo(design, options));
    console.log(tableLines(name, counts).join("\n"));
    faults.push(...brokenBounds(name, counts), ...levelFaults(name));
    save({ [name]: counts });
  }
  if (names.length === 0) save({});
  for (const fault of faults) console.error(fault);
  return faults.length === 0;
}

async function main(wanted) {
  const namesFor = (word) => Object.keys(EXPERIMENTS).filter((name) => [name, EXPERIMENTS[name].method].includes(word));
  const unknown = wanted.find((word) => word !== "page" && namesFor(word).length === 0);
  if (unknown !== undefined) {
    console.error(`No experiment or method is named "${unknown}". Choose from ${Object.keys(EXPERIMENTS).join(", ")}.`);
    return 2;
  }
  const pool = createPool();
  try {
    return (await runSizeAndPower(pool, wanted.length > 0 ? [...new Set(wanted.flatMap(namesFor))] : undefined))
      ? 0
      : 1;
  } finally {
    await pool.close();
  }
}

if (process.argv[1] === pathOf("run.js")) process.exitCode = await main(process.argv.slice(2));
