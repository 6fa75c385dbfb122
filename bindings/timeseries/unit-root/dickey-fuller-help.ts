import type { Help } from "../../descriptor/help.ts";
import type { DickeyFullerOptions } from "./dickey-fuller.ts";
import type { UnitRootDrawOptions } from "./unit-root-draws.ts";

export const DICKEY_FULLER_HELP: Help<DickeyFullerOptions> = {
  differenceLags: "the number of lagged differences, or aic, bic or hq to choose it",
  maxLags: "the most lagged differences that a criterion may choose (default: by Schwert's rule)",
};

export const UNIT_ROOT_DRAW_HELP: Help<UnitRootDrawOptions> = {
  draws: "the number of bootstrap draws, or 0 for the asymptotic p-value (default: 999, or 0 in a long sample)",
  seed: "the seed of the draws",
};
