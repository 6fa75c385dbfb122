import type { Help } from "../../descriptor/help.ts";
import type { DickeyFullerOptions } from "./dickey-fuller.ts";

export const DICKEY_FULLER_HELP: Help<DickeyFullerOptions> = {
  differenceLags: "the number of lagged differences, or aic, bic or hq to choose it",
  maxLags: "the most lagged differences that a criterion may choose (default: by Schwert's rule)",
};
