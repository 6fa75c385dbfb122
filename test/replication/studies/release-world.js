// A world that follows Hautsch and Yang's model day by day, from January 2000.
const dayName = (month, day) => new Date(Date.UTC(2000, month, day)).toISOString().slice(0, 10);
const sum = (values) => values.reduce((total, value) => total + value, 0);

export const ESTIMATES = ["final", "second", "advance"];
export const WORLD = { slope: 0.02, deviation: 0.2, gdpNoise: 0.4, noise: 0.8 };

/** Indicator i has the loading 1 and comes out on day i + 2, about last month or, for every eighth, the running one. */
export function releaseWorld(normal, months, indicators) {
  const days = [];
  for (let month = 0; month < months + 4; month++) {
    const expected = month > 0 ? WORLD.slope * sum(days[month - 1]) : 0;
    days.push(
      Array.from({ length: Number(dayName(month + 1, 0).slice(8)) }, () => expected + WORLD.deviation * normal()),
    );
  }
  const quarter = (month) => sum(days.slice(month, month + 3).flat());
  const releases = [];
  const add = (series, month, day, about, value) =>
    releases.push({ series, released: dayName(month, day), period: dayName(about, 1), value });
  for (let month = 1; month < months; month++) {
    for (let i = 0; i < indicators; i++) {
      const about = i % 8 === 7 ? month : month - 1;
      add(
        `x${i}`,
        month,
        i + 2,
        about,
        sum(days[about].slice(0, about === month ? i + 1 : 31)) + WORLD.noise * normal(),
      );
    }
    const last = month - (month % 3) - 3;
    if (last >= 0) add(ESTIMATES[2 - (month % 3)], month, 27, last, quarter(last) + WORLD.gdpNoise * normal());
  }
  return { releases, quarter };
}
