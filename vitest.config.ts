import { defineConfig } from "vitest/config";

// These need the registry, so they run apart: `npm run test:install`.
const INSTALL_TESTS = "testbenches/install.test.ts";

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "install" ? INSTALL_TESTS : "**/*.test.ts"],
    exclude: [
      "node_modules/**",
      "dist/**",
      "out/**",
      ...(mode === "install" ? [] : [INSTALL_TESTS]),
    ],
    setupFiles: ["testbenches/support/setup.ts"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
