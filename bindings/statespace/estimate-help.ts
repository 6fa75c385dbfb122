/** The options of a search for the maximum of a likelihood. */
export const ESTIMATE_HELP = {
  tolerance: "the search stops when it expects the log-likelihood to rise by less than this",
  level: "the coverage of the coefficients' intervals",
} as const;
