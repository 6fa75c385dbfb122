import { describe, expect, test } from "vitest";
import { cells, contrasted } from "./experiment.js";
import { randomFor } from "./random.js";
import { judge } from "./verdict.js";

const verdict = (cell, mean, error = 0, trials = 1) => judge(cell, { mean, error, trials }).verdict;
const rate = (cell, percent, trials) => verdict({ percent: true, ...cell }, percent / 100, 0, trials);
const allowing = (size) => ({ allowance: { size, reason: "a reason" } });

describe("a check that cannot fail is not agreement", () => {
  test("0.627 against one sample's 0.8329, with a margin of 0.85", () => {
    const judged = judge({ figure: "0.8329", referenceTrials: 1 }, { mean: 0.6271, error: 0.05304, trials: 20 });
    expect(judged.margin).toBeCloseTo(3.5 * 0.05304 * Math.sqrt(21), 12);
    expect(judged.verdict).toBe("noisy");
  });

  test("85 against 100 in 20 trials, with or without an allowance, and even 100 against 100", () => {
    const cell = { figure: "100", referenceTrials: 20 };
    expect(rate({ ...cell, ...allowing(30) }, 85, 20)).toBe("noisy");
    expect(rate(cell, 85, 20)).toBe("noisy");
    expect(rate({ ...cell, negligible: true, contrast: 100 }, 100, 20)).toBe("noisy");
  });

  test("a p-value of 0.5% that needs an allowance of 1.2 points", () => {
    const cell = { figure: "0.50", percent: true, draws: 19_999, referenceTrials: 20_000 };
    expect(verdict({ ...cell, ...allowing(1.2) }, 0.015)).toBe("noisy");
    expect(verdict(cell, 0.015)).toBe("differs");
  });

  test("a wide range", () => {
    expect(rate({ figure: ["0", "50"] }, 40, 4000)).toBe("noisy");
    expect(rate({ figure: ["0", "50"] }, 60, 4000)).toBe("differs");
  });
});

describe("the limit of a margin", () => {
  // With 100 trials and a reference that has no error, the margin is 3.5 times our error.
  const around = (cell, margins) => margins.map((margin) => verdict(cell, Number(cell.figure), margin / 3.5, 100));

  test.each([
    ["a quarter of the figure", { figure: "-2.000" }, 0.5],
    ["a tenth of the range", { figure: "0.900", span: 1 }, 0.1],
    ["the paper's contrast, less the rounding", { figure: "2.0", contrast: 0.3 }, 0.25],
    ["the contrast alone, for a negligible figure", { figure: "0.000", negligible: true, contrast: 0.1 }, 0.0995],
  ])("is %s", (_, cell, limit) => {
    expect(around(cell, [0.999 * limit, 1.001 * limit])).toEqual(["reproduces", "noisy"]);
  });

  test("is not waived for a negligible figure that has no contrast", () => {
    expect(around({ figure: "0.000", negligible: true }, [0.001])).toEqual(["noisy"]);
  });

  test("is the same for a rate and its complement", () => {
    // 3.5 sqrt(5 * 95 / n) is 2.5 at n = 931.
    for (const figure of ["5.0", "95.0"]) {
      expect([930, 932].map((n) => rate({ figure }, Number(figure), n))).toEqual(["noisy", "reproduces"]);
    }
  });

  test("takes the smallest of a cell's contrasts", () => {
    const found = contrasted(cells(["a", "b", "c", "d"], "1 4 5 9"), [0, 1], [1, 2]);
    expect(found.map(({ contrast }) => contrast)).toEqual([3, 1, 1, undefined]);
  });
});

describe("the verdicts", () => {
  test("a figure without simulation must match to the printed digit", () => {
    const found = [0.11504, 0.11506, Number.NaN].map((ours) => verdict({ figure: "0.1150" }, ours));
    expect(found).toEqual(["reproduces", "differs", "differs"]);
  });

  test("a figure is close only if it needs its allowance", () => {
    const found = [1, 1.04, 1.06].map((ours) => verdict({ figure: "1.000", ...allowing(0.05) }, ours));
    expect(found).toEqual(["reproduces", "close", "differs"]);
  });

  test("a known cause does not turn a difference into agreement", () => {
    expect(verdict({ figure: "1.0", because: "a cause" }, 2)).toBe("differs");
  });

  test("a root has the error that the delta method gives", () => {
    expect(judge({ figure: "3.0", root: true }, { mean: 9, error: 0.6, trials: 50 })).toMatchObject({
      ours: 3,
      error: expect.closeTo(0.1, 12),
    });
  });

  test("a rate differs exactly where the pooled test of two proportions rejects", () => {
    const random = randomFor("two proportions", 0);
    for (let trial = 0; trial < 2000; trial++) {
      const [n, m] = [0, 1].map(() => Math.ceil(3000 * random.uniform() ** 2));
      const [ours, theirs] = [n, m].map((count) => Math.round(count * random.uniform() ** 3) / count);
      const pooled = (n * ours + m * theirs) / (n + m);
      const rejects = Math.abs(ours - theirs) > 3.5 * Math.sqrt(pooled * (1 - pooled) * (1 / n + 1 / m));
      expect(rate({ figure: (100 * theirs).toFixed(10), referenceTrials: m }, 100 * ours, n) === "differs").toBe(
        rejects,
      );
    }
  });

  test("whatever agrees would differ at twice the figure, and at its rival's", () => {
    const random = randomFor("power", 0);
    const draws = Array.from({ length: 2000 }, () => {
      const [figure, contrast, error, size] = [
        1 + random.uniform(),
        ...[1, 0.1, 0.3].map((most) => most * random.uniform()),
      ];
      const cell = { figure: figure.toFixed(3), contrast, referenceTrials: 100, ...allowing(size) };
      return { cell, at: (shift) => verdict(cell, Number(cell.figure) + shift, error, 100), edge: 4.95 * error + size };
    });
    const close = draws.filter(({ at, edge }) => at(0.999 * edge) === "close");
    expect(close.length).toBeGreaterThan(300);
    for (const { cell, at } of close)
      expect([at(Number(cell.figure)), at(cell.contrast)]).toEqual(["differs", "differs"]);
  });
});
