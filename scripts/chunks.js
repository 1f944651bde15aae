/**
 * What these modules import statically goes into the same file, since each file costs a read and a compilation. A
 * module that several need goes to the first, so an audit does not load the checks.
 */
const CHUNKS = {
  start: ["src/cli/dispatch.ts", "src/cli/exit.ts", "src/cli/version.ts"],
  audit: ["src/cli/audit/main.ts"],
  check: [
    "src/cli/program.ts",
    "src/cli/commands/check.ts",
    "src/checks/advisories/check.ts",
    "src/checks/bans/check.ts",
    "src/checks/licenses/check.ts",
    "src/checks/sources/check.ts",
  ],
  targets: ["src/project/graph/target-filter.ts", "src/jobs/check/targets.ts"],
  vet: ["src/cli/vet/main.ts"],
};

export const CHUNK_GROUPS = Object.entries(CHUNKS).map(([name, modules], index, all) => ({
  name,
  priority: all.length - index,
  test: (id) => modules.some((module) => id.replaceAll("\\", "/").endsWith(`/${module}`)),
}));
