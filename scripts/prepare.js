// Installs and builds whatever is missing or out of date. With --checked it also builds the kernels that
// have assertions and the tests' probes. It prints to standard error only, and needs nothing installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./paths.js";

function hashOf(paths) {
  const hash = createHash("sha256");
  const add = (path) => {
    const full = join(root, path);
    if (statSync(full).isFile()) hash.update(path).update(readFileSync(full));
    else for (const name of readdirSync(full).sort()) add(join(path, name));
  };
  paths.forEach(add);
  return hash.digest("hex");
}

/** Runs `make` unless `output` was last made from the same `inputs`. */
async function refresh(name, output, inputs, make) {
  const stamp = join(root, "build/stamps", name);
  const hash = hashOf([...inputs, "scripts", "package-lock.json"]);
  if (existsSync(join(root, output)) && existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return;
  console.error(`Building ${name}...`);
  rmSync(stamp, { force: true });
  await make();
  mkdirSync(join(root, "build/stamps"), { recursive: true });
  writeFileSync(stamp, hash);
}

function isInstalled() {
  const read = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));
  const { dependencies, devDependencies } = read("package.json");
  const { packages } = read("package-lock.json");
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(join(root, manifest)) && read(manifest).version === packages[`node_modules/${name}`]?.version;
  });
}

// When npm runs this as "prepare", it has just installed.
if (
  !isInstalled() &&
  !(process.env.npm_lifecycle_event === "prepare" && existsSync(join(root, "node_modules/assemblyscript")))
) {
  console.error("Installing dependencies...");
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts", {
    cwd: root,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

const kernelInputs = ["assembly", "asconfig.json"];
const compile = async (...parameters) => (await import("./compile-kernels.js")).compileKernels(...parameters);

await refresh("kernels", "build/release", kernelInputs, () =>
  compile(["assembly/index.ts"], "release", "build/release"),
);
await refresh(
  "package",
  "dist",
  [...kernelInputs, "bindings", "data", "tsdown.config.js", "package.json"],
  async () => {
    (await import("./embed-data.js")).embedData();
    await (await import("./embed-worker.js")).embedWorker();
    await (await import("tsdown")).build({ cwd: root, logLevel: "error" });
  },
);
if (process.argv.includes("--checked")) {
  await refresh("checked-kernels", "build/checked", [...kernelInputs, "test/probes"], () =>
    compile(["assembly/index.ts", "test/probes/index.ts"], "checked", "build/checked"),
  );
}
