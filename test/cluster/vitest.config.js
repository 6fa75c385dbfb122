import { defineConfig } from "vitest/config";

// These tests start redis-server themselves, so it must be on the PATH.
export default defineConfig({
  test: { include: ["test/cluster/*.redis.ts"], testTimeout: 90_000, hookTimeout: 30_000 },
});
