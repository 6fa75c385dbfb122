// Lints and checks the format of all code; with --write it fixes what it can.
// Biome cannot parse AssemblyScript's decorators on functions, so it works on a copy in which they are comments.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { importFaults, readSources } from "./check-imports.js";
import { root } from "./paths.js";

const DECORATOR = /^( *)(@(?:inline|lazy|global|final|unmanaged|external)\b.*)$/gm;
const HIDDEN = /^( *)\/\/ (@(?:inline|lazy|global|final|unmanaged|external)\b.*)$/gm;

const write = process.argv.includes("--write");
const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
  cwd: root,
  encoding: "utf8",
});
const files = listed
  .split("\0")
  .filter((file) => /\.([cm]?[jt]s|json|css)$/.test(file) && existsSync(join(root, file)));
const copy = mkdtempSync(join(tmpdir(), "econwasm-lint-"));
try {
  for (const file of files) {
    mkdirSync(dirname(join(copy, file)), { recursive: true });
    writeFileSync(join(copy, file), readFileSync(join(root, file), "utf8").replace(DECORATOR, "$1// $2"));
  }
  const biome = join(root, "node_modules/@biomejs/biome/bin/biome");
  const flags = ["check", "--error-on-warnings", "--max-diagnostics=50", ...process.argv.slice(2)];
  process.exitCode = spawnSync(process.execPath, [biome, ...flags], { cwd: copy, stdio: "inherit" }).status ?? 1;
  for (const file of write ? files : []) {
    const fixed = readFileSync(join(copy, file), "utf8").replace(HIDDEN, "$1$2");
    if (fixed !== readFileSync(join(root, file), "utf8")) writeFileSync(join(root, file), fixed);
  }
} finally {
  rmSync(copy, { recursive: true, force: true });
}
for (const fault of importFaults(readSources())) {
  console.error(fault);
  process.exitCode = 1;
}
