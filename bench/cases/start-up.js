import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { root } from "../../scripts/paths.js";
import { JOBS } from "./long-jobs.js";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

export function firstCalls() {
  return Object.keys(JOBS).map((name) => {
    const [ours, ...later] = JSON.parse(execFileSync(process.execPath, [here("long-jobs.js"), name]));
    return {
      work: `A process's first \`${name}\``,
      peer: "ourselves, warm",
      theirs: Math.min(...later),
      ours,
      slowerAtMost: 1.3,
    };
  });
}

function processSeconds(args) {
  const times = Array.from({ length: 20 }, () => {
    const start = performance.now();
    execFileSync(process.execPath, args);
    return (performance.now() - start) / 1000;
  });
  return Math.min(...times);
}

export async function budgets() {
  const [theirs, ours] = [["--input-type=module", "--eval", "0"], [here("small-app.js")]].map(processSeconds);
  const [{ output }] = await build({
    configFile: false,
    logLevel: "error",
    build: { write: false, lib: { entry: here("small-app.js"), formats: ["iife"], name: "app" } },
  });
  const [{ size }] = JSON.parse(execFileSync("npm", ["pack", "--dry-run", "--json", "--silent"], { cwd: root }));
  const budget = (work, amount, most, unit) => ({
    work,
    figure: `${Math.round(amount)} ${unit}`,
    goal: `under ${most} ${unit}`,
    met: amount < most,
  });
  return [
    budget(
      "An app that imports only `johansen`, bundled by Vite and gzipped",
      gzipSync(output[0].code).length / 1000,
      250,
      "KB",
    ),
    budget("The packed package", size / 1000, 4000, "KB"),
    budget(
      `That app in Node, beyond the ${Math.round(1000 * theirs)} ms of an empty one`,
      1000 * (ours - theirs),
      50,
      "ms",
    ),
  ];
}
