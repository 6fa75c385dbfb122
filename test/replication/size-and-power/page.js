// docs/size-and-power.md, from the counts of the experiments.
import { CHANCE, linesOf } from "./bounds.js";
import { EXPERIMENTS, FAMILIES } from "./experiments/index.js";
import { LEAST, MOST, PERIODS } from "./rows.js";

const percent = (share) => Number((100 * share).toPrecision(3));

const INTRODUCTION = `# Size and power

This page shows how often each test and selection rule errs where nothing is there, and how often it is right where something is.
Every method runs at its defaults, except for what its row names, on simulated samples of T = ${PERIODS.slice(0, -1).join(", ")} and ${PERIODS.at(-1)} periods.

## What it shows

- **Most tests keep their size from 50 periods on,** but have little power there. A short sample that rejects nothing has shown nothing.
- **Tests that rest on a long-run variance reject too often** if the errors persist: KPSS, Shin's, the t tests of \`cointegratingRegression\`, and HAC errors.
  So do the asymptotic tests of \`vecm\` in short samples. Their results warn of most such errors.
- **A few tests err about 8% to 11% of the time with no warning:** Granger's with lags that AIC chose, the restrictions of \`vecm\` at 50 periods,
  and \`commonTrendsTest\` and \`zeroSumTest\` at 500.
- **Tests on the levels of random walks find what is not there,** at any length. \`ols\` and the VAR warn of that.
- **AIC and cross-validation aim at forecasts,** and keep too many lags or regressors. To find the true ones, use BIC or the rule of one standard error.
- **The portmanteau tests are too cautious,** and \`reversedRank\` gives only an upper bound on the rank.

## How to read the table

- Figures are percentages, with their Monte Carlo standard errors. A test is at 5%, so it should err in about 5% of the samples.
- A figure in parentheses counts only the errors whose result carries no warning of that fault.
- "Right" depends on how large the effect is, so compare rows only within a [design](#designs).
- "Trials" counts the samples behind "Errs" at each T. "Right" has at least half as many.
- "Draws" shows where fewer draws than the default were used. That keeps a bootstrap test's size, but understates its power.
- A row "with drift" has series that start at 900 and rise by half a shock's standard deviation in each period. The other rows hold both near zero and
  far from it: the run checks that adding 900 to every series changes no answer. For methods that take growth rates, a drift is such a shift.
  Where the level does matter, a row "far from zero" is simulated.`;

const RERUNNING = `## Running the study

\`npm run replicate\` runs the study and writes this page. \`node test/replication/size-and-power/run.js kpss ols\` reruns some experiments or methods,
and \`npm run test:long\` runs a few trials of most. The run fails if a test errs without a warning in over ${percent(MOST.test)}% of the samples, or a selection rule in over
${percent(MOST.choice)}%, or if either is right in under ${percent(LEAST)}% at T = ${PERIODS.at(-1)}. A count breaks its bound if a rate at the bound would give it with a chance below ${percent(CHANCE)}%.
These rows have other bounds:`;

const HEAD = [
  `| Test or rule | Errs, T = ${PERIODS.join(" | ")} | Right, T = ${PERIODS.join(" | ")} | Trials | Draws |`,
  `|---|${"--:|".repeat(2 * PERIODS.length)}---|---|`,
];
const SETTING_LABELS = { far: "far from zero", drift: "with drift" };

/** Half an event is added to each side, so that a count of none or of all has an error too. */
function rate([events, trials]) {
  const share = (events + 0.5) / (trials + 1);
  return `${Math.round((100 * events) / trials)}±${Math.max(Math.round(100 * Math.sqrt((share * (1 - share)) / trials)), 1)}`;
}

const titleOf = (name, row) => `\`${EXPERIMENTS[name].method}\`${row.label && `: ${row.label}`}`;
const byLength = (values) => (new Set(values).size === 1 ? values[0] : values.join("/"));

export function tableLines(name, counts) {
  const { draws } = EXPERIMENTS[name];
  return linesOf(name, counts).map(({ row, setting, errs, unwarned, right }) => {
    const silent = (column) => (unwarned ? ` (${Math.round((100 * unwarned[column][0]) / unwarned[column][1])})` : "");
    const cells = [
      setting === "plain" ? titleOf(name, row) : `&emsp;${SETTING_LABELS[setting]}`,
      ...errs.map((count, column) => rate(count) + silent(column)),
      ...right.map(rate),
      byLength(errs.map(([, trials]) => trials)),
      draws.some(Boolean) ? byLength(draws.map((count) => count || "–")) : "",
    ];
    return `| ${cells.join(" | ")} |`;
  });
}

function otherBounds() {
  const rows = Object.entries(EXPERIMENTS).flatMap(([name, { rows }]) =>
    rows.filter((row) => row.reason).map((row) => ({ name, row })),
  );
  return rows.map(
    ({ name, row }) =>
      `- ${titleOf(name, row)} (errs ${percent(row.most)}%, right ${percent(row.least)}%). ${row.reason}`,
  );
}

export function pageOf(counts) {
  const table = FAMILIES.flatMap(({ title, experiments }) => [
    `| **${title}** |${" |".repeat(2 * PERIODS.length + 2)}`,
    ...Object.keys(experiments).flatMap((name) => (counts[name] ? tableLines(name, counts[name]) : [])),
  ]);
  const parts = [
    INTRODUCTION,
    "## The table",
    [...HEAD, ...table].join("\n"),
    "## Designs",
    ...FAMILIES.map(({ title, design }) => `**${title}.** ${design}`),
    RERUNNING,
    otherBounds().join("\n"),
  ];
  return `${parts.join("\n\n")}\n`;
}
