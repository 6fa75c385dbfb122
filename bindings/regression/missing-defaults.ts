import type { Defaults } from "../core/options.ts";
import type { MissingOptions } from "../data/sample.ts";

export const missingDefaults = { missing: "error" } as const satisfies Defaults<MissingOptions>;
