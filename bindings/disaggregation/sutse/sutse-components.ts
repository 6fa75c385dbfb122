// Works out which components a SUTSE model has, and the rank of each one's shocks.
import { ABSENT, Component } from "../../../assembly/disaggregation/sutse/kinds.ts";
import { OptionError } from "../../core/errors.ts";
import { checkOptions, integer, type Rules } from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";

/** The parts of a {@link sutse} model. */
export type SutseComponent = "level" | "slope" | "seasonal" | "cycle" | "autoregression" | "irregular";

export const COMPONENTS: Readonly<Record<SutseComponent, Component>> = {
  level: Component.Level,
  slope: Component.Slope,
  seasonal: Component.Seasonal,
  cycle: Component.Cycle,
  autoregression: Component.Autoregression,
  irregular: Component.Irregular,
};
export const COMPONENT_NAMES = Object.keys(COMPONENTS) as readonly SutseComponent[];

/** A component has shocks, has none, or is not in the model. */
type Presence = "stochastic" | "fixed" | "absent";

export const TRENDS = {
  "local-linear": { level: "stochastic", slope: "stochastic" },
  drift: { level: "stochastic", slope: "fixed" },
  smooth: { level: "fixed", slope: "stochastic" },
  deterministic: { level: "fixed", slope: "fixed" },
  level: { level: "stochastic", slope: "absent" },
  constant: { level: "fixed", slope: "absent" },
} as const satisfies Record<string, Record<"level" | "slope", Presence>>;

/** The options that choose the components. */
interface Structure {
  readonly trend: keyof typeof TRENDS;
  readonly cycle: boolean;
  readonly autoregression: boolean;
  readonly irregular?: boolean;
  readonly sharedSeasonals?: number;
  readonly ranks?: Readonly<Partial<Record<SutseComponent, number>>>;
  readonly covariances: string;
}

function presenceOf(seasons: number, structure: Structure): Record<SutseComponent, Presence> {
  const { trend, cycle, autoregression, irregular = !cycle && !autoregression } = structure;
  const stochasticIf = (isIncluded: boolean): Presence => (isIncluded ? "stochastic" : "absent");
  return {
    ...TRENDS[trend],
    seasonal: stochasticIf(seasons > 0),
    cycle: stochasticIf(cycle),
    autoregression: stochasticIf(autoregression),
    irregular: stochasticIf(irregular),
  };
}

/** Gives the rank of each Component's shocks, or ABSENT, in a model of `size` series. */
export function ranksOf(size: number, seasons: number, structure: Structure): Int32Array {
  const { ranks: given = {}, covariances, sharedSeasonals } = structure;
  const rules = Object.fromEntries(COMPONENT_NAMES.map((name) => [name, integer(0, size)])) as Rules<typeof given>;
  checkOptions("sutse's ranks", given, rules);
  const presence = presenceOf(seasons, structure);
  const stray = COMPONENT_NAMES.find((name) => given[name] !== undefined && presence[name] !== "stochastic");
  if (stray)
    throw new OptionError("invalid-option", `sutse: the model has no shocks to the ${stray}, so they have no rank.`);
  const ranks = new Int32Array(Component.Count);
  for (const name of COMPONENT_NAMES)
    ranks[COMPONENTS[name]] = { stochastic: given[name] ?? size, fixed: 0, absent: ABSENT }[presence[name]];
  if (covariances !== "full" && (ranks.some((rank) => rank > 0 && rank < size) || sharedSeasonals))
    throw new OptionError(
      "invalid-option",
      phrase`sutse: ${quotedOption("covariances")} that are ${covariances} cannot have common components.`,
    );
  if (ranks.reduce((total, rank) => total + Math.max(rank, 0), 0) < size)
    throw new OptionError(
      "invalid-option",
      "sutse: the model has fewer shocks than series, so it rules the data out. Add an irregular.",
    );
  return ranks;
}
