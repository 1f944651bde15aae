import { availableParallelism } from "node:os";
import { configDefaults, defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ["test/support/clean-up.ts"] };
const EVERY_CODE = "test/every-code.test.ts";

export default defineConfig({
  test: {
    globalSetup: ["test/support/global-setup.ts"],
    // The extra worker keeps the cores busy while a test waits for a timeout or for the disk.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        test: {
          ...shared,
          name: "unit",
          // Test files share a worker, and with it the loaded source and the processes that run the command.
          isolate: false,
          include: ["test/**/*.test.ts"],
          exclude: [...configDefaults.exclude, "test/with-tools/**", EVERY_CODE],
        },
      },
      // It reads what the unit tests raised, so it runs after them.
      { test: { name: "codes", include: [EVERY_CODE], sequence: { groupOrder: 1 } } },
      { test: { ...shared, name: "tools", include: ["test/with-tools/**/*.test.ts"] } },
    ],
  },
});
