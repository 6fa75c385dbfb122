// Timing, peers and agreement checks for the cases.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Benchmark from "benchmark";
import { root } from "../scripts/paths.js";

/** Something that a case needs is not on this machine. The case is reported as not run. */
export class Absent extends Error {}

/** Seconds per call, once warm, in the fastest of many samples of 50 ms or more: other load only ever adds time. */
export function seconds(work, maxTime = 3) {
  for (const end = performance.now() + 300; performance.now() < end; ) work();
  const { stats, error } = new Benchmark(work, { maxTime }).run();
  if (error) throw error;
  return Math.min(...stats.sample);
}

export async function asyncSeconds(work) {
  for (let call = 0; call < 10; call++) await work();
  return new Promise((resolve, reject) => {
    const fn = (deferred) => work().then(() => deferred.resolve(), reject);
    new Benchmark({
      defer: true,
      maxTime: 3,
      fn,
      onComplete: ({ target }) => resolve(Math.min(...target.stats.sample)),
    }).run();
  });
}

/** For close races: the two sides take turns, so that a busy spell of the machine does not fall on one alone. */
export function inTurns(timeTheirs, timeOurs) {
  const rounds = [1, 2, 3].map(() => [timeTheirs(), timeOurs()]);
  return { theirs: Math.min(...rounds.map(([time]) => time)), ours: Math.min(...rounds.map(([, time]) => time)) };
}

export function checkAgreement(what, holds) {
  if (!holds) throw new Error(`The answers disagree: ${what}.`);
}

/** For results of different random numbers: `ours` must be within `share` of `theirs`, element by element. */
export function checkNear(what, ours, theirs, share) {
  const [a, b] = [ours, theirs].map((values) => [values].flat());
  checkAgreement(
    `${what}: ${a} against ${b}`,
    a.length === b.length && a.every((value, j) => Math.abs(value - b[j]) <= share * Math.abs(b[j])),
  );
}

export function sharedFile(path) {
  const file = join(root, "../shared/data", path);
  if (!existsSync(file)) throw new Absent(`../shared/data/${path} is absent`);
  return readFileSync(file);
}

export const ONE_THREAD = { OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };

/** Runs a task, named "file.function", of the peers folder, on one thread, in a process of its own. */
export function python(task, input) {
  const interpreters = [process.env.PYTHON, "/usr/bin/python3", "python3"].filter(Boolean);
  const interpreter = interpreters.find((path) => spawnSync(path, ["-c", "import statsmodels"]).status === 0);
  if (!interpreter) throw new Absent("statsmodels is absent (Debian: python3-statsmodels and libopenblas0-pthread)");
  const options = {
    input: JSON.stringify(input),
    encoding: "utf8",
    env: { ...process.env, ...ONE_THREAD },
    maxBuffer: 2 ** 28,
  };
  const { status, stdout, stderr } = spawnSync(
    interpreter,
    ["-B", "-W", "ignore", join(root, `bench/peers/${task.split(".")[0]}.py`), task.split(".")[1]],
    options,
  );
  if (status !== 0) throw new Error(`The Python peer failed:\n${stderr}`);
  return JSON.parse(stdout);
}

/** Runs a script of the peers folder in R, which needs jsonlite and the named package. */
export function rScript(script, library, input) {
  if (spawnSync("Rscript", ["-e", `library(jsonlite); library(${library})`]).status !== 0)
    throw new Absent(`R with ${library} is absent (Debian: r-cran-jsonlite and r-cran-${library})`);
  const { status, stdout, stderr } = spawnSync("Rscript", [join(root, "bench/peers", script)], {
    input: JSON.stringify(input),
    encoding: "utf8",
    env: { ...process.env, ...ONE_THREAD },
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`The R peer failed:\n${stderr}`);
  return JSON.parse(stdout);
}

/** Installs the npm peers if need be, and returns the version of one. */
export function npmPeer(name) {
  const manifest = join(root, "bench/node_modules", name, "package.json");
  if (!existsSync(manifest))
    spawnSync("npm ci --ignore-scripts", { cwd: join(root, "bench"), shell: true, stdio: ["ignore", 2, 2] });
  if (!existsSync(manifest)) throw new Absent(`${name} could not be installed`);
  return `${name} ${JSON.parse(readFileSync(manifest, "utf8")).version}`;
}

/** Seeded standard normal draws. */
export function normals(seed) {
  let state = seed;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
