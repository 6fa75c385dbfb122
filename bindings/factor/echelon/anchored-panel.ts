import { OptionError } from "../../core/errors.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { type Data, makePanel, namesOf, toPanel } from "../../data/panel.ts";
import { type Names, toNames } from "../../data/sample.ts";
import { checkFactorCount, positionsOfSeries, type ScaledPanel, toScaledPanel } from "../components/scaled-panel.ts";

/** Returns the standardized panel, with the anchors moved to its front. */
export function toAnchoredPanel(method: string, data: Data, anchors: Names | undefined): ScaledPanel {
  const panel = toPanel(data);
  const leading = positionsOfSeries(panel, toNames(anchors), "the anchors");
  return toScaledPanel(
    method,
    makePanel([...leading.map((i) => panel.series[i]), ...panel.series.filter((_, i) => !leading.includes(i))]),
  );
}

/** Returns the names of the first series of an anchored panel, one for each shock. */
export function anchorsOf(
  method: string,
  { panel, x }: ScaledPanel,
  anchors: Names | undefined,
  shocks: number,
): string[] {
  if (anchors !== undefined && toNames(anchors).length !== shocks)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${theOption("anchors")} must name ${shocks} series, one for each shock.`,
    );
  checkFactorCount(shocks, x);
  return namesOf(panel).slice(0, shocks);
}
