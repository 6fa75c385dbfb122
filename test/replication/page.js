// docs/replication.md: the count of each verdict, the rule, and then a section for each study.
import { fileURLToPath } from "node:url";
import { measurementOf, readMeasurements, replaceFile } from "./measurements.js";
import { STUDIES } from "./studies/index.js";
import { judgeAll, STANDARD_ERRORS, VERDICTS } from "./verdict.js";

export const PAGE_PATH = fileURLToPath(new URL("../../docs/replication.md", import.meta.url));

const SOURCES = {
  published: { row: "Published: the paper prints it" },
  reading: { row: "A reading of the paper's words or graphs", note: "reading" },
  check: { row: "A check value, from a separate simulation or program", note: "check value" },
  truth: { row: "The true parameter, or the nominal level", note: "true value" },
};
const COUNT_HEADS = ["Reproduces within Monte Carlo error", "Close, with an allowance", "Differs", "Too noisy to tell"];

const OPENING = `# Replication

This page sets our figures beside those of the papers that the library implements. The studies pass the options that give each
paper's form, and each section lists them. So they say little about the defaults: for those, see [Size and power](size-and-power.md).`;

const CHECK_VALUES = `Only the first row is a replication. A check value comes from code that was written apart from the library, so it tests the
library's arithmetic and does not vouch for the paper.`;

const RULE = `## How a figure is judged

The **margin** is ${STANDARD_ERRORS} standard errors of the difference between our figure and the reference, counting the Monte Carlo error of both.
For a rate it comes from the score test of two proportions. For a mean, a trial of the reference is taken to vary as much as one of ours.
A figure that involves no simulation has no margin, and must match to the printed digit. The column "Error" is our own standard error.

| Verdict | Meaning |
|---|---|
| Reproduces | The difference is within the margin and the rounding of the printed figure. |
| Close | It is within them only after an allowance is added to the margin, for something that the paper leaves open. The row gives the reason. |
| Differs | It is larger than that. The row gives the cause, or says that it is not known. |
| Too noisy to tell | The figure would pass, but the margin is above its limit, so a wrong figure would pass too. This is not agreement. |

The **limit** is the smallest of these:

- A quarter of the figure. For a rate, it is half the distance from 0 or from 100, whichever is nearer, so a size of 5% must be pinned between 2.5% and 7.5%.
  This limit is waived where the paper's point is that a figure is all but zero, or a rate all but 100, in contrast to another.
- A tenth of the range in which the figure must lie, which is 10 points for a rate.
- The difference from another figure, where the paper draws a conclusion from it, so that one method's figure cannot pass for its rival's.

Where the reference is a range, half its width counts toward the margin. More trials of ours cannot settle a figure whose reference has few.

## Running the studies

\`npm run replicate\` runs every study through the public API, on all cores, and writes this page and that on size and power. It fails if a figure differs and its study
does not say so. \`npm run replicate <name>\` runs one study, and \`npm run replicate page\` only judges the last measurements again.
The studies are in \`test/replication/studies\`, and a few trials of some run in \`npm run test:long\`. Data that may not be redistributed are read from \`../shared\`.

The lists of options are recorded from the calls of each design's first trial. They leave out seeds and the names of the data's columns, and show a long
value as "…". Every option that is not listed is at its default.`;

const toRow = (entries) => `| ${entries.join(" | ")} |`;
const toTable = (heads, alignments, rows) => [toRow(heads), `|${alignments.join("|")}|`, ...rows.map(toRow)].join("\n");
const sourceOf = ({ source = "published" }) => source;

function countTable(head, groups) {
  const rows = groups.map(([name, cells]) => [
    name,
    ...VERDICTS.map((verdict) => cells.filter((cell) => cell.verdict === verdict).length),
    cells.length,
  ]);
  return toTable([head, ...COUNT_HEADS, "All"], ["---", ...new Array(5).fill("--:")], rows);
}

function verdictOf({ verdict, allowed, allowance, because }) {
  if (verdict === "differs") return because ? `differs: ${because}` : "DIFFERS";
  const words = { reproduces: "reproduces", close: "close", noisy: "too noisy to tell" }[verdict];
  return allowed > 0 ? `${words}, allowing ${Number(allowed.toPrecision(2))}: ${allowance.reason}` : words;
}

/** With a digit more than the reference has, and no sign on a zero. */
const fixed = (value, { decimals }) =>
  value >= 1e6 ? value.toExponential(1) : value.toFixed(decimals + 1).replace(/^-(?=[0.]+$)/, "");
const figureOf = ({ figure }) => [figure].flat().join(" to ");

const COLUMNS = [
  ["Design", "---", ({ design }) => design],
  ["Figure", "---", ({ label }) => label],
  ["Published", "--:", (cell) => (cell.source ? "" : figureOf(cell))],
  ["Other reference", "--:", (cell) => (cell.source ? `${figureOf(cell)} (${SOURCES[cell.source].note})` : "")],
  ["Ours", "--:", (cell) => fixed(cell.ours, cell)],
  ["Error", "--:", (cell) => (cell.error === undefined ? "" : fixed(cell.error, cell))],
  ["Margin", "--:", (cell) => (cell.margin > 0 ? fixed(cell.margin, cell) : "")],
  ["Limit", "--:", (cell) => (cell.margin > 0 ? fixed(Math.max(cell.limit, 0), cell) : "")],
  ["Verdict", "---", verdictOf],
];

/** Columns that would be empty are left out. */
export function figureTable(cells) {
  const columns = COLUMNS.filter(([, , entry]) => cells.some(entry));
  return toTable(
    columns.map(([head]) => head),
    columns.map(([, alignment]) => alignment),
    cells.map((cell) => columns.map(([, , entry]) => entry(cell))),
  );
}

/** A line for each method, with every value that each option takes. */
export function optionLines(calls) {
  return [...new Set(calls.map(({ method }) => method))].map((method) => {
    const passed = calls.filter((call) => call.method === method).map(({ options }) => options);
    const options = [...new Set(passed.flatMap(Object.keys))].map((name) => {
      const values = new Set(passed.map((one) => one[name]));
      const isSometimesLeftOut = values.delete(undefined);
      const listed = [...values].map((value, j) => `\`${j === 0 ? `${name}: ` : ""}${value}\``).join(" or ");
      return isSometimesLeftOut ? `${listed} in some calls` : listed;
    });
    return `\`${method}\`: ${options.join("; ") || "none"}.`;
  });
}

/** The judged cells of those experiments of a study that have been measured, and the calls that they made. */
export function judgeStudy(study, measurements) {
  const measured = STUDIES[study].experiments
    .map((experiment) => [experiment, measurementOf(measurements, study, experiment)])
    .filter(([, measurement]) => measurement);
  return {
    study,
    cells: measured.flatMap(([experiment, measurement]) =>
      judgeAll(experiment, measurement).map((cell, j) => ({ ...cell, design: j === 0 ? experiment.label : "" })),
    ),
    calls: measured.flatMap(([, { calls }]) => calls),
  };
}

function sectionOf({ study, cells, calls }) {
  const { title, setup, corrections = [], limits = [] } = STUDIES[study];
  const list = (heading, items) => (items.length > 0 ? [heading, items.map((item) => `- ${item}`).join("\n")] : []);
  return [
    `## ${title} (\`${study}\`)`,
    setup,
    figureTable(cells),
    ...list("Options passed:", optionLines(calls)),
    ...list("Corrections to the paper:", corrections),
    ...list("Out of reach:", limits),
  ];
}

export function pageOf(measurements) {
  const studies = Object.keys(STUDIES).map((study) => judgeStudy(study, measurements));
  const all = studies.flatMap(({ cells }) => cells);
  const bySource = Object.entries(SOURCES).map(([source, { row }]) => [
    row,
    all.filter((cell) => sourceOf(cell) === source),
  ]);
  const byStudy = studies.map(({ study, cells }) => [`${STUDIES[study].title}, \`${study}\``, cells]);
  const parts = [
    OPENING,
    countTable("Reference", [...bySource, ["All", all]]),
    CHECK_VALUES,
    RULE,
    "## The verdicts of each study",
    countTable("Study", byStudy),
    ...studies.flatMap(sectionOf),
  ];
  return `${parts.join("\n\n")}\n`;
}

export const writePage = () => replaceFile(PAGE_PATH, pageOf(readMeasurements()));
