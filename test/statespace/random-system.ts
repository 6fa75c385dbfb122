import { identity, plus, range, scaled } from "../support/matrix.ts";

/** A system in which every matrix varies, H and Q may be singular, and some states are diffuse; and data with gaps. */
export function randomProblem(random) {
  const [periods, p, m] = [random.integer(9, 11), random.integer(1, 3), random.integer(1, 4)];
  const each = (make) => range(periods).map(make);
  const noiseRank = random.integer(Math.max(p - 1, 0), p + 2);
  const g = random.integer(1, m);
  const system = {
    design: each(() => random.matrix(p, m)),
    observationCovariance: each(() => random.covariance(p, noiseRank)),
    observationIntercept: each(() => random.vector(p)),
    transition: each(() => plus(scaled(identity(m), 0.8), random.stable(m, m, 0.4))),
    selection: each(() => random.matrix(m, g)),
    stateCovariance: each(() => random.covariance(g)),
    stateIntercept: each(() => random.vector(m)),
    initial: {
      mean: random.vector(m),
      covariance: random.covariance(m),
      diffuse: range(m).filter(() => random.uniform() < 0.5),
    },
  };
  // Every other period has its first series, so that the diffuse states are identified.
  const y = each((t) =>
    range(p).map((i) => ((i > 0 || t % 2 === 1) && random.uniform() < 0.35 ? null : random.normal())),
  );
  return { y, system };
}
