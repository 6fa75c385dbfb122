// docs/replication.md: an introduction, then a section for each study.
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { STUDIES } from "./studies/index.js";

const PATH = fileURLToPath(new URL("../../docs/replication.md", import.meta.url));

const INTRODUCTION = `# Replication

\`npm run replicate\` reruns the papers' published figures through the public API, as Monte Carlo studies on all cores, and writes this page.
\`npm run replicate <name>\` runs and rewrites one section. The studies are in \`test/replication/studies\`, and a few
trials of some run in \`npm run test:long\`. Data that may not be redistributed are read from \`../shared\`.

A figure agrees if it is within 3.5 standard errors of the published one, counting the Monte Carlo error of both,
plus the rounding of the printed figure and any allowance shown. The error column is ours alone.
`;

function verdict({ agrees, unreachable, allow }) {
  if (agrees) return allow ? `agrees, allowing ${Number(allow.toPrecision(2))}` : "agrees";
  return unreachable ? `not reached: ${unreachable}` : "DIFFERS";
}

export function toLine(cell) {
  const { design, label, published, ours, error, decimals } = cell;
  const digits = decimals + 1;
  return `| ${[design, label, [published].flat().join(" to "), ours.toFixed(digits), error?.toFixed(digits) ?? "", verdict(cell)].join(" | ")} |`;
}

export const TABLE_HEAD = "| Design | Figure | Published | Ours | Error | Verdict |\n|---|---|--:|--:|--:|---|";

const headingOf = (name) => `## ${STUDIES[name].title} (\`${name}\`)\n`;

export function writeSection(name, judged) {
  const { setup, corrections = [], limits = [] } = STUDIES[name];
  const list = (title, items) =>
    items.length > 0 ? [`${title}\n\n${items.map((item) => `- ${item}`).join("\n")}`] : [];
  const parts = [
    setup,
    [TABLE_HEAD, ...judged.map(toLine)].join("\n"),
    ...list("Corrections to the paper:", corrections),
    ...list("Out of reach:", limits),
  ];
  const earlier = existsSync(PATH) ? readFileSync(PATH, "utf8").split(/\n(?=## )/) : [];
  const sections = Object.keys(STUDIES).map((other) =>
    other === name
      ? `${headingOf(name)}\n${parts.join("\n\n")}\n`
      : earlier.find((section) => section.startsWith(headingOf(other))),
  );
  writeFileSync(`${PATH}.tmp`, [INTRODUCTION, ...sections.filter(Boolean)].join("\n"));
  renameSync(`${PATH}.tmp`, PATH);
}
