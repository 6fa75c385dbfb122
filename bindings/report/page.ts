// The pieces of a self-contained HTML page. Each takes plain text and returns markup.

import { escapeHtml } from "../view/escape.ts";
import type { Chart, Fact, ResultTable } from "../view/view.ts";
import { chartToSvg } from "./plot.ts";
import { toHtml } from "./table-formats.ts";

const [WIDE, NARROW] = [760, 350];

const STYLE = `
body { margin: 0; color: #222831; background: #fff; font: 16px/1.5 system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif; }
main { max-width: ${WIDE}px; margin: 0 auto; padding: 28px 16px 48px; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.3rem; font-weight: 600; }
h2 { margin: 2.4rem 0 0.6rem; padding-top: 0.9rem; border-top: 1px solid #d8dce1; font-size: 1.15rem; }
h3, summary { margin: 1.3rem 0 0.3rem; font-size: 0.95rem; font-weight: 600; }
summary { cursor: pointer; }
.headline { margin: 0.2rem 0; color: #555d68; }
.headline strong { margin-right: 0.3rem; color: #1f5fa8; font-size: 3rem; line-height: 1.15; }
figure { margin: 1.3rem 0; }
svg { display: block; max-width: 100%; height: auto; }
.narrow { display: none; }
.scroll { overflow-x: auto; }
table { min-width: 50%; border-collapse: collapse; font-size: 0.85rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.9rem 0.25rem 0; border-bottom: 1px solid #e4e7eb; text-align: left; white-space: nowrap; }
.number { text-align: right; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.2rem 1.2rem; font-size: 0.9rem; }
dt, footer { color: #555d68; }
dd { margin: 0; }
ul { padding-left: 1.2rem; font-size: 0.9rem; }
footer { margin-top: 2.4rem; font-size: 0.8rem; }
@media (max-width: 600px) { .wide { display: none; } .narrow { display: block; } }
@media print { figure, table { break-inside: avoid; } }
`;

export function element(tag: "h1" | "h2" | "h3" | "p" | "li" | "footer", text: string): string {
  return `<${tag}>${escapeHtml(text)}</${tag}>`;
}

/** The chart is drawn at two widths, since shrinking a wide chart to a phone's width would make its text unreadable. */
export function figure(chart: Chart): string {
  const [wide, narrow] = [WIDE, NARROW].map((width) => chartToSvg(chart, { width }));
  return `<figure><div class="wide">${wide}</div><div class="narrow">${narrow}</div></figure>`;
}

export function factList(facts: readonly Fact[]): string {
  return `<dl>${facts.map(([label, value]) => `<dt>${escapeHtml(label)}</dt><dd>${escapeHtml(value)}</dd>`).join("")}</dl>`;
}

export function noteList(notes: readonly string[]): string {
  return notes.length > 0 ? `<ul>${notes.map((note) => element("li", note)).join("")}</ul>` : "";
}

/** A section that stays closed until it is clicked. */
export function folded(title: string, markup: string): string {
  return `<details><summary>${escapeHtml(title)}</summary>${markup}</details>`;
}

/** The rows that a summary would show, with the whole table folded below if it has more. */
export function table({ title, columns, rows, shown }: ResultTable): string {
  const all = rows();
  if (all.length === 0) return "";
  if (shown === 0) return folded(`${title} (${all.length})`, toHtml(columns, all));
  const rest = all.length > (shown ?? all.length) ? folded(`All ${all.length} rows`, toHtml(columns, all)) : "";
  return element("h3", title) + toHtml(columns, all.slice(0, shown)) + rest;
}

export function page(title: string, body: readonly string[]): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
${body.join("\n")}
</main>
</body>
</html>
`;
}
