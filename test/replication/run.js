// Runs the studies whose names contain any of the arguments, or all, and writes the page. The argument "page" runs none.
// It fails if a figure differs and its study does not say so, or if a bound of the study of size and power is broken.
import { createPool } from "econwasm/parallel";
import { hasSharedData } from "./experiment.js";
import { measureOn, readMeasurements, saveMeasurement } from "./measurements.js";
import { figureTable, judgeStudy, writePage } from "./page.js";
import { runSizeAndPower } from "./size-and-power/run.js";
import { STUDIES } from "./studies/index.js";
import { isUnexplained } from "./verdict.js";

const NAMES = [...Object.keys(STUDIES), "size-and-power", "page"];
const wanted = process.argv.slice(2);
/** A whole name stands for itself alone. */
const namesFor = (word) => (NAMES.includes(word) ? [word] : NAMES.filter((name) => name.includes(word)));
const unknown = wanted.find((word) => namesFor(word).length === 0);
if (unknown !== undefined) {
  console.error(`No study is named "${unknown}". Choose from ${NAMES.join(", ")}.`);
  process.exit(2);
}
const isWanted = (name) => wanted.length === 0 || wanted.flatMap(namesFor).includes(name);

async function runStudy(pool, study) {
  const { title, experiments } = STUDIES[study];
  console.log(`\n${title}\n`);
  for (const [index, { label, load }] of experiments.entries()) {
    if (load && !hasSharedData) console.log(`${label}: NOT RUN, since ../shared is absent. Its last figures stand.`);
    else saveMeasurement(await measureOn(pool, study, index));
  }
  console.log(figureTable(judgeStudy(study, readMeasurements()).cells));
  writePage();
}

const pool = createPool();
try {
  for (const study of Object.keys(STUDIES).filter(isWanted)) await runStudy(pool, study);
  if (isWanted("size-and-power") && !(await runSizeAndPower(pool))) process.exitCode = 1;
} finally {
  await pool.close();
}

writePage();
const measurements = readMeasurements();
for (const study of Object.keys(STUDIES)) {
  const unexplained = judgeStudy(study, measurements).cells.filter(isUnexplained);
  if (unexplained.length === 0) continue;
  console.error(`\nThese figures of ${study} differ, and the study does not say so:\n\n${figureTable(unexplained)}`);
  process.exitCode = 1;
}
