/** The warnings of one fit in a run of fits, and the date or the period that it is for. */
export interface DatedWarnings {
  readonly when: string;
  readonly warnings: readonly string[];
}

/** Two warnings are of one kind if they begin with the same words. */
const kindOf = (warning: string): string => warning.split(/[\d":]/)[0];

/**
 * Carries the warnings of many fits over to their common result. Each kind appears once, in the words of its first fit,
 * with the number of fits that gave it. The kinds keep the order that they have within a fit.
 */
export function repeatedWarnings(fits: readonly DatedWarnings[], noun: string): string[] {
  const kinds = new Map<string, { when: string; warning: string; fits: number; later: number }>();
  for (const { when, warnings } of fits)
    warnings.forEach((warning, place) => {
      const kind = kinds.get(kindOf(warning)) ?? { when, warning, fits: 0, later: 0 };
      // A kind ranks by the most warnings that have followed it in any fit.
      kinds.set(kindOf(warning), {
        ...kind,
        fits: kind.fits + 1,
        later: Math.max(kind.later, warnings.length - place),
      });
    });
  return [...kinds.values()]
    .sort((a, b) => b.later - a.later)
    .map(({ when, warning, fits: amount }) =>
      amount === 1
        ? `For ${when}: ${warning}`
        : `For ${amount} of ${fits.length} ${noun}, the first being ${when}: ${warning}`,
    );
}
