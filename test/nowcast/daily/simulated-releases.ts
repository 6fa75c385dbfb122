// Releases that are simulated from the daily model.
import { cholesky } from "../../../bindings/linalg/index.ts";
import { apply, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";

const dayName = (month, day) => new Date(Date.UTC(2000, month, day)).toISOString().slice(0, 10);
const daysIn = (month) => new Date(Date.UTC(2000, month + 1, 0)).getUTCDate();
const NAMES = ["final", "advance", "jobs", "survey"];

/** Simulates the model day by day. The survey is about the running month, and jobs come out with the advance estimate. */
export function simulate(random, months, { slope, precision, loadings, covariance, first = 0 }) {
  const days = [];
  for (const month of range(months + 6))
    days.push(
      range(daysIn(month)).map(
        () => slope * (month > 0 ? sum(days[month - 1]) : first) + random.normal() / Math.sqrt(precision),
      ),
    );
  const quarter = (month) => sum(days.slice(month, month + 3).flat());
  const root = cholesky(covariance);
  const releases = range(months).flatMap((month) => {
    const [early, late] = [0, 1].map(() => apply(root, random.vector(4)));
    const row = (i, day, about, value) => ({
      series: NAMES[i],
      released: dayName(month, day),
      period: dayName(about, 1),
      value: value + (day === 10 ? early : late)[i],
    });
    return [
      month > 0 && row(2, 10, month - 1, loadings[0] * sum(days[month - 1])),
      month > 0 && month % 3 === 0 && row(1, 10, month - 3, quarter(month - 3)),
      row(3, 20, month, loadings[1] * sum(days[month].slice(0, 19))),
      month > 2 && month % 3 === 2 && row(0, 20, month - 5, quarter(month - 5)),
    ].filter(Boolean);
  });
  return { releases, days, quarter };
}

/** The errors of the advance estimate and of jobs are strongly correlated. */
const covariance = [
  [0.1, 0, 0, 0],
  [0, 0.5, 0.45, 0],
  [0, 0.45, 0.5, 0],
  [0, 0, 0, 0.5],
];
export const { releases } = simulate(generator(2), 240, { slope: 0.02, precision: 30, loadings: [1, 0.8], covariance });
export const quick = { target: ["final", "advance"], chains: 2, draws: 200, burnIn: 300, seed: 1 };
