import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const checkedKernels = fileURLToPath(new URL("build/checked", import.meta.url));

// `npm run test:long` has the manual's samples, the quick replications, a call of each method's subcommand, and the
// samplers' calibrations on the checked binary. `npm test` has the rest.
const long = process.env.npm_lifecycle_event === "test:long";
const select = (longFiles, never) => ({
  include: [long ? longFiles : "test/**/*.test.ts"],
  exclude: [never, "**/node_modules/**", ...(long ? [] : [longFiles])],
});
const SAMPLERS = "test/{nowcast,factor}/{daily,bsts,coincident,identified,sparse-bayesian,panel-index}.test.ts";
const WITHOUT_KERNELS = "test/{api,cli,cluster,data,io,report,docs,parallel,replication}/**";

// Every test of a kernel runs twice: on the binary that ships, and on one with assertions and bounds checks.
export default defineConfig({
  test: {
    testTimeout: 120_000,
    maxWorkers: availableParallelism(),
    // No test leaves state behind, and loading the library once for each file would take a third of the time.
    isolate: false,
    projects: [
      {
        extends: true,
        test: { name: "release", ...select("test/{docs/*,replication/*,cli/methods}.test.ts", "**/*.probe.test.ts") },
      },
      {
        extends: true,
        resolve: { alias: { "#kernels": checkedKernels } },
        test: { name: "checked", ...select(SAMPLERS, WITHOUT_KERNELS) },
      },
    ],
  },
});
