import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/cloud/**/*.test.ts"],
    globalSetup: ["test/cloud/support/emulator.ts"],
    setupFiles: ["test/support/setup.ts", "test/cloud/support/setup.ts"],
    fileParallelism: false,
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
