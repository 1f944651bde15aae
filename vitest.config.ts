import { defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ["test/support/clean-up.ts"] };

export default defineConfig({
  test: {
    globalSetup: ["test/support/global-setup.ts"],
    projects: [
      { test: { ...shared, name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/with-tools/**"] } },
      { test: { ...shared, name: "tools", include: ["test/with-tools/**/*.test.ts"] } },
    ],
  },
});
