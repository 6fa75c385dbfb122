// Writes the licenses of the code that is bundled into dist/.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./paths.js";

const read = (...path) => readFileSync(join(root, ...path), "utf8");

export function writeNotices() {
  const code = readdirSync(join(root, "dist")).filter((file) => file.endsWith(".mjs"));
  // The bundler heads each module with its path.
  const paths = code.flatMap((file) => [
    ...read("dist", file).matchAll(/^\/\/#region .*node_modules\/((?:@[^/]+\/)?[^/]+)/gm),
  ]);
  // The kernels hold parts of AssemblyScript's standard library.
  const packages = [...new Set([...paths.map((match) => match[1]), "assemblyscript"])].sort();
  const byText = new Map();
  for (const name of packages) {
    const files = ["NOTICE", "LICENSE"].filter((file) => existsSync(join(root, "node_modules", name, file)));
    const text = files.map((file) => read("node_modules", name, file)).join("\n");
    byText.set(text, [...(byText.get(text) ?? []), name]);
  }
  const sections = [...byText].map(([text, names]) => `${names.join("\n")}\n\n${text}`);
  writeFileSync(join(root, "dist/THIRD-PARTY-NOTICES.txt"), sections.join(`\n${"=".repeat(80)}\n`));
}
