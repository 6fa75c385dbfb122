// Simulated panels whose units have `length` usable rows on average, in several patterns. The manual's figures and the
// tests both come from these. `random` gives `uniform` and `normal` draws.

const run = (first, count) => Array.from({ length: count }, (_, t) => first + t);

/** Each gives the periods in which a unit is observed. One more than its usable rows is needed to start the lag. */
export const PATTERNS = {
  balanced: (length) => run(0, length + 1),
  "staggered entry": (length, random) => {
    const first = Math.floor(random.uniform() * (length + 1));
    return run(first, 1.5 * length + 1 - first);
  },
  // With this hazard of leaving, the mean stay is half of the longest.
  attrition: (length, random) =>
    run(0, 2 + Math.min(Math.floor(Math.log(random.uniform()) / Math.log(1 - 0.8 / length)), 2 * length - 1)),
  "random gaps": (length, random) => run(0, Math.round(length / 0.8 ** 2) + 1).filter(() => random.uniform() < 0.8),
  "very unequal": (length, random) => run(0, (random.uniform() < 0.8 ? length / 2 : 3 * length) + 1),
};

const BURN_IN = 30;

/** `next` gives a unit's values in a period, from its effect and its last outcome. The process runs on through gaps. */
function simulate({ units, length, pattern }, random, next) {
  const columns = { unit: [], period: [], y: [], x: [] };
  for (let unit = 0; unit < units; unit++) {
    const seen = pattern(length, random);
    const effect = random.normal();
    for (let period = (seen[0] ?? 0) - BURN_IN, y = 0, k = 0; k < seen.length; period++) {
      const values = next(effect, y);
      y = values.y;
      if (period < seen[k]) continue;
      for (const [name, value] of Object.entries({ unit, period, ...values })) columns[name].push(value);
      k++;
    }
  }
  return columns;
}

/** y = a + root y(-1) + e, with a standard normal e and a mean of y that is standard normal too. */
export const autoregressivePanel = (design, root, random) =>
  simulate(design, random, (effect, y) => ({ x: 0, y: (1 - root) * effect + root * y + random.normal() }));

/** y = 1 if a + 0.5 y(-1) + 0.5 x + e > 0, where 2 a, x - a and e are standard normal. */
export const probitPanel = (design, random) =>
  simulate(design, random, (effect, y) => {
    const x = 0.5 * effect + random.normal();
    return { x, y: Number(0.5 * (effect + y + x) + random.normal() > 0) };
  });
