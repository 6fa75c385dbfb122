// A link joins an observation to the series' last one, d months earlier. Quasi-differencing over it,
//   x_t - rho^d x_{t-d} = lambda'(f_t - rho^d f_{t-d}) + noise of variance spread(d) Var e,
// leaves independent errors, so the monthly u need no states.

/** The distance of an observation with no earlier one to lean on. */
export const FRESH = 0;

/** Returns rho^distance, or zero for a fresh observation. */
export function decay(rho: f64, distance: i32): f64 {
  if (distance === FRESH) return 0;
  return distance === 1 ? rho : Math.pow(rho, distance);
}

/** Returns 1 + rho^2 + ... + rho^(2 distance - 2); the whole series for a fresh observation. */
export function spread(rho: f64, distance: i32): f64 {
  const phi = decay(rho, distance);
  return (1 - phi * phi) / (1 - rho * rho);
}
