import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { afterAll, afterEach, beforeAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { root } from "../../scripts/paths.js";
import { workbook } from "../support/workbook.ts";
import { launch, launchFirefox, serve } from "./browser.js";

const folder = mkdtempSync(join(tmpdir(), "econwasm-playground-"));
const macro = readFileSync(join(root, "data/us-macrodata.csv"), "utf8");
let [browser, site, page, faults] = [];

beforeAll(async () => {
  await build({ root: join(root, "examples/playground"), logLevel: "error", build: { outDir: join(folder, "site") } });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/econwasm"));
  [browser, site] = [await launch(), await serve(join(folder, "site"))];
});
beforeEach(async () => {
  [page, faults] = [await browser.newPage({ viewport: { width: 360, height: 740 } }), []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on(
    "request",
    (request) => /^blob:|^data:|\/(assets\/[\w.-]+)?$/.test(request.url()) || faults.push(request.url()),
  );
  await page.goto(site.url);
});
afterEach(async () => {
  expect([faults, await page.evaluate("document.documentElement.scrollWidth")]).toEqual([[], 360]);
  await page.close();
});
afterAll(async () => {
  site.close();
  await browser.close();
  rmSync(folder, { recursive: true });
});

async function download(name) {
  const [saved] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name }).first().click(),
  ]);
  return readFileSync(await saved.path(), "utf8");
}

const printedBy = (input) =>
  execFileSync(process.execPath, ["--input-type=module"], { cwd: folder, input, encoding: "utf8" });

/** Runs, and checks that the code on the page prints the page's own summary. */
async function runAndRepeat() {
  await page.click("#run");
  await page.locator("#result:visible, #run-error:visible").waitFor();
  expect(await page.textContent("#run-error")).toBe("");
  expect(printedBy(await page.textContent("#code"))).toBe(await download("summary.txt"));
}

function upload(name, content) {
  writeFileSync(join(folder, name), content);
  return page.setInputFiles("#files", join(folder, name));
}

const ANALYSES = [
  ["US economy", "nowcast"],
  ["Treasury yields", "cointegration"],
  ["US economy", "factors"],
  ["US economy", "disaggregation"],
];

test.each(ANALYSES)("%s: %s runs on workers, can be downloaded, and is repeated by its code", async (set, analysis) => {
  await page.selectOption("#built-in", set);
  await page.selectOption("#analysis", analysis);
  await runAndRepeat();
  expect(page.workers().length).toBeGreaterThan(0);
  expect((await download(/\.csv$/)).split("\n").length).toBeGreaterThan(2);
  expect(await download(/\.svg$/)).toMatch(/^<svg/);
});

/** Runs in the page. Returns the text of the summary that the page offers, in place of downloading it. */
function takeSummary() {
  return new Promise((resolve) => {
    URL.createObjectURL = (blob) => resolve(blob.text());
    HTMLAnchorElement.prototype.click = () => {};
    [...document.querySelectorAll("button")].find(({ textContent }) => textContent.includes("summary.txt")).click();
  });
}

test("in Firefox, each analysis gives the summary that its code prints in Node", async () => {
  const firefox = await launchFirefox();
  onTestFinished(() => firefox.close());
  const tab = await firefox.newPage();
  const textOf = (selector) => tab.$eval(selector, ({ textContent }) => textContent);
  for (const [set, analysis] of ANALYSES) {
    await tab.goto(site.url);
    await tab.select("#built-in", set);
    await tab.select("#analysis", analysis);
    await tab.click("#run");
    await tab.waitForSelector("#result:not([hidden])", { timeout: 60_000 });
    expect(printedBy(await textOf("#code"))).toBe(await tab.evaluate(takeSummary));
  }
});

test("a file is described, and its names stay text", async () => {
  await upload("macro.csv", macro.replace("realcons", "<img src=x onerror=alert(1)>"));
  await expect.poll(() => page.textContent("#read-notes")).toMatch(/macro.csv: csv in the wide layout, 12 series/);
  await page.selectOption("#analysis", "factors");
  await page.selectOption("#transformation", "difference");
  await page.fill("#from", "1970");
  await runAndRepeat();
  expect([await page.locator("img").count(), await page.textContent("#series")]).toEqual([
    0,
    expect.stringContaining("<img src=x"),
  ]);
});

test("a bad file says what is wrong and keeps the data; a dropped workbook replaces them", async () => {
  await upload("bad.csv", "date,a\n2020Q1,1\n2020Q1,2\n2020Q2,x1");
  await expect.poll(() => page.textContent("#read-error")).toMatch(/bad.csv/);
  expect(await page.locator("#series tr").count()).toBe(21);
  const bytes = [
    ...workbook({
      Data: [
        ["date", "sales"],
        ["2020Q1", 1],
        ["2020Q2", 2],
      ],
    }),
  ];
  await page.evaluate((content) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(content)], "book.xlsx"));
    document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
  }, bytes);
  await expect.poll(() => page.textContent("#series")).toMatch(/salesquarterly2020Q1 to 2020Q2/);
  await page.click("#run");
  await expect.poll(() => page.textContent("#run-error")).toMatch(/at least 2 series/);
  expect(await page.isVisible("#read-error")).toBe(false);
});

test("by keyboard alone, long work shows progress and can be canceled, and the next run works", async () => {
  const tabTo = async (id, key = "Tab") => {
    for (let presses = 0; (await page.evaluate("document.activeElement.id")) !== id; presses++) {
      expect(presses).toBeLessThan(60);
      await page.keyboard.press(key);
    }
  };
  for (const id of ["built-in", "analysis"]) {
    await tabTo(id);
    await page.keyboard.press("ArrowDown");
  }
  await tabTo("draws");
  await page.keyboard.type("4999999\n");
  await expect.poll(() => page.getAttribute("#progress", "title"), { timeout: 20_000 }).toMatch(/\d+ so far/);
  await tabTo("cancel");
  await page.keyboard.press("Enter");
  await expect.poll(() => page.textContent("#status")).toBe("Canceled");
  await tabTo("draws", "Shift+Tab");
  await page.keyboard.type("199\n");
  await expect.poll(() => page.evaluate("document.activeElement.id"), { timeout: 20_000 }).toBe("result-title");
});
