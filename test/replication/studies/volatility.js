// Errors with changing variance. Each takes a source of random numbers, and returns a function that gives the next error.

/** `next` gives a variance from the last variance, error and standardized error. */
function recursive(start, next, shockOf = (random) => random.normal()) {
  return (random) => {
    let variance = start;
    return () => {
      const shock = shockOf(random);
      const error = Math.sqrt(variance) * shock;
      variance = next(variance, error, shock);
      return error;
    };
  };
}

/** With five degrees of freedom, scaled to a variance of one. */
export const studentT = (random) =>
  random.normal() * Math.sqrt(3 / random.normals(5).reduce((total, z) => total + z * z, 0));

export const garch = (alpha, beta, shockOf, level = 1) =>
  recursive(level, (h, e) => level * (1 - alpha - beta) + alpha * e * e + beta * h, shockOf);
export const egarch = recursive(1, (h, _, v) => Math.exp(-0.23 + 0.9 * Math.log(h) + 0.25 * (v * v - 0.3 * v)));
export const agarch = recursive(1, (h, e) => 0.0216 + 0.6896 * h + 0.3174 * (e - 0.1108) ** 2);
export const gjr = recursive(1, (h, e) => 0.005 + 0.7 * h + 0.28 * (Math.abs(e) - 0.23 * e) ** 2);

export const stochasticVolatility = (persistence, deviation) => (random) => {
  let logScale = 0;
  return () => {
    logScale = persistence * logScale + 0.5 * deviation * random.normal();
    return random.normal() * Math.exp(logScale);
  };
};
