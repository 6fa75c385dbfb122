// Installs the package outside the checkout, from a tarball and from a git URL, and uses every entry point.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./paths.js";

const ENTRIES = {
  econ: "econwasm",
  linalg: "econwasm/linalg",
  io: "econwasm/io",
  report: "econwasm/report",
  parallel: "econwasm/parallel",
  cluster: "econwasm/cluster",
  datasets: "econwasm/datasets",
};

// The workbook and Arrow readers load on demand, so each is given a damaged file to refuse.
const PROGRAM = `
async function main() {
  const gdp = econ.nowcast(datasets.usEconomy(), { factors: 1 });
  const panel = await io.readPanel(Uint8Array.from("date,\\xe9\\n2020Q1,1", (character) => character.charCodeAt(0)));
  const damaged = ["PK\\x03\\x04", "ARROW1"].map((head) => io.readPanel(new TextEncoder().encode(head)).catch((error) => error));
  // The pool is left open, since an idle one must let the program end.
  const pool = parallel.createPool({ workers: 2 });
  const payrolls = econ.getSeries(datasets.usEconomy(), "PAYEMS");
  const pooled = await pool.autoregression(payrolls, { seed: 1 });
  // The queue's packages are optional, and are not installed here.
  const queued = await cluster.createCluster({ redis: "redis://127.0.0.1" }).pca(payrolls).catch((error) => error.code);
  const checks = [
    queued === "missing-package",
    pool.workers === 2 && report.save(pooled) === report.save(econ.autoregression(payrolls, { seed: 1 })),
    gdp.period === "2022Q3" && gdp.interval[0] < gdp.estimate,
    report.plot(gdp).startsWith("<svg") && report.load(report.save(gdp)).kind === "nowcast",
    linalg.cholesky([[4]])[0][0] === 2,
    panel.series[0].name === "é",
    ...(await Promise.all(damaged)).map((error) => error instanceof econ.DataError),
  ];
  if (checks.includes(false)) throw new Error(\`Check \${checks.indexOf(false)} failed.\`);
}
main();
`;

const scratch = mkdtempSync(join(tmpdir(), "econwasm-package-"));
const tool = (name) => join(root, "node_modules/.bin", name);

function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    throw new Error(`${command} ${args.join(" ")} failed:\n${error.stdout}${error.stderr}`);
  }
}

function useFrom(name, source) {
  const app = join(scratch, name);
  mkdirSync(app);
  writeFileSync(join(app, "package.json"), "{}");
  run(app, "npm", "install", "--prefer-offline", source);
  const load = (line) => Object.entries(ENTRIES).map(line).join("\n");
  const modern = load(([local, entry]) => `import * as ${local} from "${entry}";`) + PROGRAM;
  writeFileSync(join(app, "app.mjs"), modern);
  writeFileSync(join(app, "app.mts"), modern);
  writeFileSync(join(app, "app.cjs"), load(([local, entry]) => `const ${local} = require("${entry}");`) + PROGRAM);
  run(app, process.execPath, "app.mjs");
  // Early releases of Node 20 cannot require an ES module.
  const strict = process.features.require_module ? ["--no-experimental-require-module"] : [];
  run(app, process.execPath, ...strict, "app.cjs");
  run(app, tool("tsc"), "--strict", "--noEmit", "--module", "nodenext", "app.mts");
  const { period } = JSON.parse(run(app, join(app, "node_modules/.bin/econwasm"), "nowcast", "--json"));
  if (period !== "2022Q3") throw new Error(`The command gave the period ${period}.`);
  console.log(`The package works when installed from a ${name}.`);
}

try {
  run(root, "npm", "pack", "--pack-destination", scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  run(root, tool("publint"), "--strict", tarball);
  run(root, tool("attw"), tarball, "--exclude-entrypoints", "./kernels.wasm");
  useFrom("tarball", tarball);
  // This installs the last commit, not the working tree.
  useFrom("git URL", `git+${pathToFileURL(root).href.replace(/\/$/, "")}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
