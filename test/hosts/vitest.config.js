import { defineConfig } from "vitest/config";

// `npm run test:hosts` installs the runtimes and bundlers. The browsers must be on the PATH, or named in CHROMIUM and FIREFOX.
export default defineConfig({
  test: { include: ["test/hosts/*.host.js"], testTimeout: 120_000, hookTimeout: 180_000, maxWorkers: 2 },
});
