import { describe, expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { news, nowcast, update } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { asFit, fullStateSmooth, monthName, toPanel } from "../../support/factor-model.ts";
import { sum } from "../../support/matrix.ts";
import { sharedReference, sharedTest } from "../../support/shared.ts";
import { coreOf, forRandomCases, MONTHS, padded, STATSMODELS_FILES, vintage } from "./cases.ts";

test("news sums exactly, and each weight is what a unit more of that release would do", () => {
  forRandomCases(({ random, core, rows, fit }) => {
    // The new vintage revises and withdraws some values, and fills some gaps.
    const next = rows.map((row, t) =>
      row.map((value, i) => {
        const draw = random.uniform();
        if (value === null) return draw < 0.3 && (core.names[i][0] === "m" || t % 3 === 2) ? random.normal() : null;
        return draw < 0.03 ? null : value + (draw < 0.1 ? random.normal() : 0);
      }),
    );
    const [i, t] = [random.integer(0, core.names.length - 1), [20, MONTHS - 1, MONTHS + 2][random.integer(0, 2)]];
    const given = (data) => fullStateSmooth(core, padded(data));
    const common = given(next.map((row, s) => row.map((value, j) => (rows[s][j] === null ? null : value))));
    const [before, revised, after] = [given(rows), common, given(next)].map(({ cell }) => cell(t, i).estimate);
    const result = news(fit, toPanel(core.names, next), { target: core.names[i], period: monthName(t) });
    const { previous, revisions, releases, reestimation, updated, byRelease, bySeries, byGroup } = result;
    assertClose(
      [previous, revisions, releases, reestimation, updated],
      [before, revised - before, after - revised, 0, after],
      1e-9,
      1,
    );
    for (const impacts of [bySeries, byGroup])
      assertClose(sum(impacts.map((one) => one.releases + one.revisions)), updated - previous, 1e-10, 1);
    for (const { series, period, observed, forecast: expected, weight, impact } of byRelease.slice(0, 3)) {
      const month =
        12 * (Number(period.slice(0, 4)) - 2000) + (period[4] === "Q" ? 3 : 1) * Number(period.slice(5)) - 1;
      const j = core.names.indexOf(series);
      const bumped = given(next.map((row, s) => row.map((value, k) => (s === month && k === j ? value + 1 : value))));
      const exact = [next[month][j], common.cell(month, j).estimate, bumped.cell(t, i).estimate - after];
      assertClose([observed, expected, weight, impact], [...exact, exact[2] * (exact[0] - exact[1])], 1e-9, 1);
    }
  }, 30);
});

describe("between the vintages of the built-in data", () => {
  const [previous, current] = ["previous", "current"].map((vintage) => nowcast(usEconomy({ vintage }), { starts: 1 }));

  test("re-estimation is what remains after releases and revisions", () => {
    const result = news(previous, current);
    expect(result).toMatchObject({ previous: previous.estimate, updated: current.estimate, revisions: 0 });
    assertClose(result.previous + result.releases, update(previous, usEconomy()).estimate, 1e-10);
    assertClose(result.previous + result.releases + result.reestimation, result.updated, 1e-10);
    expect(result.byRelease).toHaveLength(19);
  });

  test("a series that the new model drops counts as re-estimation", () => {
    const fewer = nowcast(
      usEconomy().series.filter(({ name }) => name !== "HOUST"),
      { starts: 1 },
    );
    const result = news(previous, fewer);
    assertClose(result.previous + result.releases + result.revisions + result.reestimation, fewer.estimate, 1e-10);
    expect(result.warnings.at(-1)).toMatch(/"HOUST"/);
  });
});

describe.each(STATSMODELS_FILES)("at the parameters of statsmodels in %s.json", (file) => {
  sharedTest("the news matches", async () => {
    const reference = sharedReference(file);
    const expected = reference.news;
    const result = news(
      asFit(coreOf(reference, reference.em), await vintage("2016-12-16")),
      await vintage("2016-12-23"),
    );
    assertClose(
      [result.previous, result.revisions, result.releases, result.updated, result.nowcast.standardError],
      [
        expected.previous,
        expected.revisionImpact,
        expected.newsImpact,
        expected.updated,
        expected.updatedStandardError,
      ],
      1e-8,
    );
    expect(result.byGroup).toMatchObject([{ name: "Other", revisedValues: expected.revisedValues }]);
    expect(result.byRelease).toHaveLength(expected.releases.length);
    for (const { series, month, ...numbers } of expected.releases) {
      const release = result.byRelease.find((one) => one.series === series && one.period === month);
      assertClose(
        Object.keys(numbers).map((field) => release[field]),
        Object.values(numbers),
        1e-8,
      );
    }
  });
});
