// Checks that the gaps of a panel leave enough values for the parameters of its index.
import { DataError } from "../../core/errors.ts";
import { type Phrase, phrase, quotedOption, setTheOption } from "../../core/phrase.ts";
import { count, quote, quoteList } from "../../core/wording.ts";
import { fewestForFreeLinks, hasFreeLinks, type IndexFormOptions } from "./index-form.ts";
import { FEWEST_PERIODS, type IndicatorPanel, METHOD } from "./indicator-panel.ts";

interface GapOptions extends IndexFormOptions {
  readonly estimator: "maximum-likelihood" | "two-cycle";
}

/** Counts for each unit the periods in which `values`, which run over units and periods, pass the test. */
function periodsByUnit(
  { units, periods }: IndicatorPanel,
  values: Float64Array,
  test: (value: number) => boolean,
): number[] {
  return units.map((_, j) => values.subarray(j * periods.length, (j + 1) * periods.length).filter(test).length);
}

function checkEachUnit(
  { units }: IndicatorPanel,
  counts: readonly number[],
  needed: number,
  what: string,
  reason: Phrase,
): void {
  const short = units.filter((_, j) => counts[j] < needed);
  if (short.length === 0) return;
  throw new DataError(
    "too-few-rows",
    phrase`With ${reason}, each unit needs ${what} in at least ${needed} periods, but ${count(short.length, "unit has", "units have")} fewer: ${quoteList(short)}. Leave out such units, or use a form with fewer parameters.`,
  );
}

function checkOwnParameters(panel: IndicatorPanel, present: readonly number[], options: GapOptions): void {
  const forLinks = fewestForFreeLinks(panel.units.length);
  if (hasFreeLinks(options)) checkEachUnit(panel, present, forLinks, "values", phrase`free links between the units`);
  if (options.persistence === "unit")
    checkEachUnit(panel, present, FEWEST_PERIODS, "values", phrase`${quotedOption("persistence")} set to "unit"`);
  const own = (["loadings", "noise"] as const).find((name) => options[name] === "unit");
  if (!own && !options.crossLoadings) return;
  const reason =
    own && !options.crossLoadings
      ? phrase`${quotedOption(own)} set to "unit"`
      : phrase`${quotedOption("crossLoadings")}`;
  for (const { name, values } of panel.columns) {
    const counts = periodsByUnit(panel, values, (value) => !Number.isNaN(value));
    checkEachUnit(panel, counts, options.crossLoadings ? forLinks : FEWEST_PERIODS, quote(name), reason);
  }
}

/**
 * Within a period, a pair of indicators reveals only the product of its loadings. The products fix a loading if a chain
 * of pairs leads from its indicator back to it in an odd number of links, as three indicators that go together do.
 */
function unidentifiedWithinPeriods({ columns }: IndicatorPanel): string[] {
  const partners = columns.map((one, i) =>
    columns.flatMap((other, k) =>
      k !== i && one.values.some((value, at) => !Number.isNaN(value + other.values[at])) ? [k] : [],
    ),
  );
  const hasOddChain = (i: number): boolean => {
    // Indicator k is entered as 2 k after an even number of links, and as 2 k + 1 after an odd one.
    const reached = new Set([2 * i]);
    for (const entry of reached) for (const k of partners[entry >> 1]) reached.add(2 * k + 1 - (entry % 2));
    return reached.has(2 * i + 1);
  };
  return columns.filter((_, i) => !hasOddChain(i)).map(({ name }) => name);
}

/** Throws if a parameter has too few values, and otherwise returns the warnings about the gaps. */
export function checkGaps(panel: IndicatorPanel, options: GapOptions): string[] {
  if (!panel.observed) return [];
  const present = periodsByUnit(panel, panel.observed, (indicators) => indicators > 0);
  if (present.every((periods) => periods < FEWEST_PERIODS))
    throw new DataError(
      "too-few-rows",
      `${METHOD} needs a unit with values in at least ${FEWEST_PERIODS} periods, but has none.`,
    );
  checkOwnParameters(panel, present, options);
  const alone = options.estimator === "two-cycle" ? unidentifiedWithinPeriods(panel) : [];
  if (alone.length > 0)
    throw new DataError(
      "not-identified",
      phrase`The two cycles cannot find the loadings of ${quoteList(alone)}, since too few other indicators have values in the same rows. To use other periods too, ${setTheOption("estimator", "maximum-likelihood")}.`,
    );
  const empty = panel.units.filter((_, j) => present[j] === 0);
  if (empty.length === 0) return [];
  return [
    `${count(empty.length, "unit has", "units have")} no value of any indicator, so the index there is only the model's prediction: ${quoteList(empty)}.`,
  ];
}
