// Runs the studies whose names contain any of the arguments, or all. It fails if a figure differs with no known reason.
import { createPool } from "econwasm/parallel";
import { hasSharedData, judge, rowsOf } from "./experiment.js";
import { TABLE_HEAD, toLine, writeSection } from "./page.js";
import { STUDIES } from "./studies/index.js";

const wanted = process.argv.slice(2);
const names = Object.keys(STUDIES).filter((name) => wanted.length === 0 || wanted.some((part) => name.includes(part)));
if (names.length === 0) {
  console.error(`No such study. Choose from ${Object.keys(STUDIES).join(", ")}.`);
  process.exit(2);
}
const pool = createPool();
const design = { module: new URL("design.js", import.meta.url) };

async function runExperiment(name, index) {
  const experiment = STUDIES[name].experiments[index];
  const { label, trials = 1 } = experiment;
  const study = await pool.monteCarlo(design, { trials, cases: [{ study: name, index }] });
  return judge(experiment, rowsOf(study)).map((cell, j) => ({
    ...cell,
    design: j === 0 ? label : "",
  }));
}

for (const name of names) {
  const { title, experiments } = STUDIES[name];
  console.log(`\n${title}\n\n${TABLE_HEAD}`);
  const runnable = [...experiments.keys()].filter((index) => hasSharedData || !experiments[index].load);
  const judged = [];
  for (const index of runnable) {
    const found = await runExperiment(name, index);
    console.log(found.map(toLine).join("\n"));
    judged.push(...found);
  }
  if (runnable.length === experiments.length) writeSection(name, judged);
  else
    console.log(
      `\n../shared is absent: ${experiments.length - runnable.length} designs were NOT RUN, and the page is left as it was.`,
    );
  if (judged.some(({ agrees, unreachable }) => !agrees && !unreachable)) process.exitCode = 1;
}
await pool.close();
