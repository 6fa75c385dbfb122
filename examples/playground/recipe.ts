// From the page's choices to a plan, and to the whole program that repeats it.
import { createPanel, type Panel, selectSeries, slice, type Transformation, transform } from "econwasm";
import { type Analysis, literal, type Plan, type Settings } from "./analyses.ts";
import type { Source } from "./sources.ts";

export interface Choices extends Settings {
  readonly names: readonly string[];
  readonly transformation?: Transformation | "codes";
  readonly from?: string;
}

export function prepare(
  sources: readonly Source[],
  analysis: Analysis,
  choices: Choices,
): { plan: Plan; code: string } {
  const left = new Set(choices.names);
  if (left.size === 0) throw new Error("Tick at least one series.");
  const parts = sources
    .map((source) => ({
      source,
      names: source.panel.series.map(({ name }) => name).filter((name) => left.delete(name)),
    }))
    .filter(({ names }) => names.length > 0);
  let data: Panel = createPanel(parts.map(({ source, names }) => selectSeries(source.panel, names)));
  const selections = parts.map(({ source, names }) => `selectSeries(${source.code}, ${literal(names)})`);
  let expression = parts.length > 1 ? `createPanel([\n  ${selections.join(",\n  ")},\n])` : selections[0];
  const uses = ["selectSeries", ...(parts.length > 1 ? ["createPanel"] : [])];
  if (choices.transformation) {
    const options = choices.transformation === "codes" ? {} : { transformation: choices.transformation };
    [data, expression] = [transform(data, options), `transform(${expression}, ${literal(options)})`];
    uses.push("transform");
  }
  if (choices.from) {
    const options = { from: data.series[0].calendar ? choices.from : Number(choices.from) };
    [data, expression] = [slice(data, options), `slice(${expression}, ${literal(options)})`];
    uses.push("slice");
  }
  const plan = analysis.plan(data, choices);
  const code = [
    `import { ${[...uses, ...plan.uses].sort().join(", ")} } from "econwasm";`,
    ...new Set(parts.flatMap(({ source }) => source.imports)),
    'import { summary } from "econwasm/report";',
    "",
    `const data = ${expression};`,
    ...plan.lines,
    "console.log(summary(result));",
  ];
  return { plan, code: code.join("\n") };
}
