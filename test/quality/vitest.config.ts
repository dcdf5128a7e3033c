import { defineConfig } from "vitest/config";
import { NATIVE_SOURCE, nativeSource } from "../support/native-source.js";

export default defineConfig({
  plugins: [nativeSource()],
  test: {
    include: ["test/quality/*.test.ts"],
    setupFiles: ["test/support/setup.ts"],
    server: { deps: { external: [NATIVE_SOURCE] } },
    // Names the tests that are skipped without the public data.
    reporters: ["verbose"],
    testTimeout: 300_000,
  },
});
