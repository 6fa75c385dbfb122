import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Limit } from "../../bindings/limits/limit.ts";
import { lookUp } from "../../bindings/limits/limit-tables.ts";
import { localPath } from "../support/shared.ts";

test.each(readdirSync(localPath("../data/limits")))(
  "the embedded %s has the file's numbers, to the bit",
  async (file) => {
    const [embedded] = Object.values(await import(localPath(`../build/data/${file.replace(".txt", "-limits.js")}`)));
    const lines = readFileSync(localPath(`../data/limits/${file}`), "utf8")
      .trim()
      .split("\n")
      .slice(1);
    expect(lines.length).toBeGreaterThan(50);
    for (const [key, numbers] of lines.map((line) => line.split(/(?<=:) /))) {
      const [mean, ...quantiles] = numbers.split(" ").map(Number);
      expect(lookUp(embedded, key), key).toEqual(new Limit(mean, quantiles));
    }
  },
);
