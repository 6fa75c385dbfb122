import { contents, plot, type Result, report, summary, tidy } from "econwasm/report";
import { byId, make } from "./dom.ts";

function downloadButton(name: string, text: () => string): HTMLButtonElement {
  const onclick = (): void => {
    const href = URL.createObjectURL(new Blob([text()]));
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return make("button", { type: "button", onclick }, name);
}

export function showResult(result: Result, code: string): void {
  const html = report(result);
  // The report has no scripts, and a shadow root keeps its styles to itself.
  const page = new DOMParser().parseFromString(html, "text/html");
  const host = byId("report");
  (host.shadowRoot ?? host.attachShadow({ mode: "open" })).replaceChildren(
    ...page.querySelectorAll("head > style, main > :not(footer)"),
  );
  const { tables, charts } = contents(result);
  byId("downloads").replaceChildren(
    downloadButton("report.html", () => html),
    downloadButton("summary.txt", () => `${summary(result)}\n`),
    ...charts.map((chart) => downloadButton(`${chart}.svg`, () => plot(result, { chart }))),
    ...tables.map((table) => downloadButton(`${table}.csv`, () => tidy(result, { table, format: "csv" }))),
  );
  byId("code").textContent = code;
  byId("result").hidden = false;
  byId("result-title").focus();
}
