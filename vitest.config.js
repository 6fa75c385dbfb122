import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const checkedKernels = fileURLToPath(new URL("build/checked", import.meta.url));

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
        test: {
          name: "release",
          include: ["test/**/*.test.ts"],
          exclude: ["**/*.probe.test.ts", "**/node_modules/**"],
        },
      },
      {
        extends: true,
        resolve: { alias: { "#kernels": checkedKernels } },
        test: {
          name: "checked",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{api,cli,cluster,data,io,report,docs,parallel,replication}/**", "**/node_modules/**"],
        },
      },
    ],
  },
});
