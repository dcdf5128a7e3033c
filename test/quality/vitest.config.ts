import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/quality/*.test.ts"],
    setupFiles: ["test/support/setup.ts"],
    // Names the tests that are skipped without the public data.
    reporters: ["verbose"],
    testTimeout: 300_000,
  },
});
