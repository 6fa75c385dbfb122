// Turns the files under data/ into modules, so that the package needs no file access.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./paths.js";

const MODULES = {
  "us-economy": {
    usEconomyCurrent: "us-economy/current.csv",
    usEconomyPrevious: "us-economy/previous.csv",
    usEconomySpec: "us-economy/spec.csv",
  },
  examples: { treasuryYieldsText: "us-treasury-yields.csv", usMacroText: "us-macrodata.csv" },
  // A module for each table, so that a bundle holds only those that it uses.
  ...Object.fromEntries(
    ["rank", "jackknife", "residual", "reversed", "integrated", "trends"].map((name) => [
      `${name}-limits`,
      { [`${name}Limits`]: `limits/${name}.txt` },
    ]),
  ),
  recessions: { nberRecessions: "nber-recessions.csv" },
};

export function embedData() {
  const folder = join(root, "build/data");
  mkdirSync(folder, { recursive: true });
  for (const [module, files] of Object.entries(MODULES)) {
    const literal = (file) => JSON.stringify(readFileSync(join(root, "data", file), "utf8"));
    const code = Object.entries(files).map(([name, file]) => `export const ${name} = ${literal(file)};\n`);
    const types = Object.keys(files).map((name) => `export declare const ${name}: string;\n`);
    writeFileSync(join(folder, `${module}.js`), code.join(""));
    writeFileSync(join(folder, `${module}.d.ts`), types.join(""));
  }
}
