// Twelve series that load on a global factor and on that of their region, of which there are two with six series each.
// The lag of the global factor spills over into the second region's.
import { autoregress, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";

const random = generator(2);
export const globalFactor = autoregress(random.vector(300), 0.6);
export const regionalFactors = [0, 1].map((j) =>
  autoregress(
    random.vector(300).map((shock, t) => shock + j * 0.8 * (globalFactor[t - 1] ?? 0)),
    0.3,
  ),
);
export const panel = range(12).map((i) =>
  globalFactor.map(
    (value, t) =>
      (0.6 + (i % 3) / 3) * value + (1.4 - (i % 6) / 4) * regionalFactors[Number(i >= 6)][t] + 0.5 * random.normal(),
  ),
);
export const quick = { burnIn: 500, draws: 300, chains: 2, seed: 1 };
