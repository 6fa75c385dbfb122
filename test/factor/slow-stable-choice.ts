/** Hallin and Liska's choice from a path: the first run of at least `steps` scales with no variance, or else the least variance. */
export function slowStableChoice(path, maxFactors, steps) {
  const below = path.filter(({ factors }) => factors < maxFactors);
  for (const [first, { factors, scale }] of below.entries()) {
    const rest = below.slice(first);
    const end = rest.findIndex((step) => step.variance > 0 || step.factors !== factors);
    const run = end < 0 ? rest : rest.slice(0, end);
    if (run.length >= steps) return { factors, stableScales: [scale, run.at(-1).scale] };
  }
  const least = Math.min(...below.map(({ variance }) => variance));
  return { factors: (below.find(({ variance }) => variance === least) ?? path[0]).factors };
}
