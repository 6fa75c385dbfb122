// Writes the licenses of the code that is bundled into dist/.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./paths.js";

const read = (...path) => readFileSync(join(root, ...path), "utf8");

function noticesOf(modules) {
  const paths = modules.flatMap((id) => [
    ...id.replaceAll("\\", "/").matchAll(/.*node_modules\/((?:@[^/]+\/)?[^/]+)/g),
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
  return sections.join(`\n${"=".repeat(80)}\n`);
}

export const notices = {
  name: "notices",
  generateBundle({ format }, bundle) {
    const modules = Object.values(bundle).flatMap(({ moduleIds = [] }) => moduleIds);
    if (format === "es")
      this.emitFile({ type: "asset", fileName: "THIRD-PARTY-NOTICES.txt", source: noticesOf(modules) });
  },
};
