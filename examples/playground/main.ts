import type { Conversion, Progress } from "econwasm";
import { createPool } from "econwasm/parallel";
import { ANALYSES, type Analysis, type Settings } from "./analyses.ts";
import { byId, make, setOptions, showError } from "./dom.ts";
import { type Choices, prepare } from "./recipe.ts";
import { BUILT_IN, describeSeries, readFile, type Source, seriesOf } from "./sources.ts";

const pool = createPool();
let sources: readonly Source[] = [];
let running: AbortController | undefined;

const analysis = (): Analysis => ANALYSES[byId("analysis").value];
const boxes = (): HTMLInputElement[] => [...byId("series").querySelectorAll("input")];

function suggestSeries(): void {
  const { fields, about, suggest } = analysis();
  const series = seriesOf(sources);
  const target = series[byId<HTMLSelectElement>("target").selectedIndex];
  const ticked = new Set(
    [...suggest(series, target), ...(fields.includes("target") ? [target] : [])].map(({ name }) => name),
  );
  for (const box of boxes()) box.checked = ticked.has(box.value);
  byId("all").checked = ticked.size === series.length;
  for (const field of document.querySelectorAll<HTMLElement>("[data-for]"))
    field.hidden = !fields.includes(field.dataset.for as keyof Settings);
  byId("about").textContent = about;
}

function useSources(found: readonly Source[]): void {
  running?.abort();
  sources = found;
  const series = seriesOf(sources);
  byId("read-notes").replaceChildren(...sources.flatMap(({ notes }) => notes.map((note) => make("li", {}, note))));
  byId("series").replaceChildren(
    ...series.map((one) => {
      const label = make(
        "label",
        { title: one.label ?? "" },
        make("input", { type: "checkbox", value: one.name }),
        ` ${one.name}`,
      );
      return make("tr", {}, ...[label, ...describeSeries(one)].map((cell) => make("td", {}, cell)));
    }),
  );
  setOptions(
    "target",
    series.map(({ name, label }) => [name, label ? `${name}: ${label}` : name]),
  );
  byId("target").value = (
    series.find(({ calendar }) => /quarterly|annual/.test(String(calendar?.frequency))) ?? series[0]
  ).name;
  byId("result").hidden = true;
  for (const id of ["read-error", "run-error"]) showError(id);
  suggestSeries();
}

async function useFiles(files: readonly File[]): Promise<void> {
  if (files.length === 0) return;
  try {
    useSources(await Promise.all(files.map(readFile)));
    byId("built-in").value = "";
  } catch (error) {
    showError("read-error", error);
  }
}

function readChoices(): Choices {
  const numberIn = (id: string): number | undefined => (byId(id).value === "" ? undefined : Number(byId(id).value));
  const target = byId("target").value;
  const ticked = boxes()
    .filter(({ checked }) => checked)
    .map(({ value }) => value);
  return {
    names: analysis().fields.includes("target") ? [target, ...ticked] : ticked,
    target,
    transformation: (byId("transformation").value || undefined) as Choices["transformation"],
    from: byId("from").value.trim(),
    factors: numberIn("factors"),
    lags: numberIn("lags"),
    draws: numberIn("draws"),
    conversion: byId("conversion").value as Conversion,
  };
}

function showProgress({ completed, total }: Progress): void {
  if (total) Object.assign(byId("progress"), { max: total, value: completed });
  else byId("progress").removeAttribute("value");
  byId("progress").title = `${completed} so far`;
}

function setBusy(busy: boolean, status: string): void {
  if (!busy && document.activeElement === byId("cancel")) byId("run").focus();
  for (const id of ["cancel", "progress"]) byId(id).hidden = !busy;
  byId("progress").removeAttribute("value");
  byId("status").textContent = status;
}

async function run(): Promise<void> {
  running?.abort();
  const control = new AbortController();
  running = control;
  showError("run-error");
  byId("result").hidden = true;
  setBusy(true, "Working");
  const start = performance.now();
  try {
    const { plan, code } = prepare(sources, analysis(), readChoices());
    const [result, { showResult }] = await Promise.all([
      plan.run(pool, { signal: control.signal, onProgress: showProgress }),
      import("./result.ts"),
    ]);
    control.signal.throwIfAborted();
    setBusy(false, `Done in ${((performance.now() - start) / 1000).toFixed(2)} s`);
    showResult(result, code);
  } catch (error) {
    if (running !== control) return;
    setBusy(false, control.signal.aborted ? "Canceled" : "");
    if (!control.signal.aborted) showError("run-error", error);
  }
}

setOptions(
  "built-in",
  Object.keys(BUILT_IN).map((name) => [name, name]),
);
setOptions(
  "analysis",
  Object.entries(ANALYSES).map(([name, { title }]) => [name, title]),
);
byId("built-in").onchange = () => useSources([BUILT_IN[byId("built-in").value]()]);
byId("files").onchange = () => useFiles([...(byId("files").files ?? [])]);
byId("analysis").onchange = suggestSeries;
byId("all").onchange = () => {
  for (const box of boxes()) box.checked = byId("all").checked;
};
byId("cancel").onclick = () => running?.abort();
byId("settings").onsubmit = (event) => {
  event.preventDefault();
  void run();
};
for (const type of ["dragover", "dragleave", "drop"] as const) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") void useFiles([...(event.dataTransfer?.files ?? [])]);
  });
}
useSources([BUILT_IN[byId("built-in").value]()]);
