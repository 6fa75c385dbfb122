// Two monthly series that share a random walk and an AR(1).
import { autoregress, cumulate } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";

export const T = 48;
const random = generator(1);
const [common, wave] = [cumulate(random.vector(T)), autoregress(random.vector(T), 0.6)];
export const [a, b] = [1, 2].map((size) =>
  common.map((value, t) => 50 + size * value + wave[t] + 0.4 * random.normal()),
);
