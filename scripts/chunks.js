import { join } from "node:path";

const START = ["src/cli/dispatch.ts", "src/cli/exit.ts", "src/cli/version.ts"];
const AUDIT = ["src/cli/audit/main.ts"];
const CHECK = [
  "src/cli/program.ts",
  "src/cli/commands/check.ts",
  "src/checks/advisories/check.ts",
  "src/checks/bans/check.ts",
  "src/checks/licenses/check.ts",
  "src/checks/sources/check.ts",
];

/**
 * Each file costs a read, so the modules of a usual run go into few. A chunk takes the modules that all of its lists
 * import statically, unless an earlier chunk has them. So an audit does not load the checks, nor a check the audit.
 */
const CHUNKS = {
  start: [START],
  common: [AUDIT, CHECK],
  audit: [AUDIT],
  check: [CHECK],
  targets: [["src/project/graph/target-filter.ts", "src/jobs/check/targets.ts"]],
  vet: [["src/cli/vet/main.ts"]],
};

/** A first run loads these too. */
const DOWNLOAD = [
  "src/base/net/http-client.ts",
  "src/project/registry/remote/connect.ts",
  "src/project/registry/remote/obtain-archive.ts",
  "src/project/registry/contents/archive-files.ts",
];

/** Names the chunks that are worth their size as compiled code: those above, and all that they import. */
export function usualChunks(root, chunks) {
  const modules = [...Object.values(CHUNKS).flat(2), ...DOWNLOAD].map((path) => join(root, path));
  const byName = new Map(chunks.map((chunk) => [chunk.fileName, chunk]));
  const usual = new Set(chunks.filter(({ moduleIds }) => modules.some((id) => moduleIds.includes(id))));
  for (const { imports } of usual) for (const name of imports) if (byName.has(name)) usual.add(byName.get(name));
  return [...usual].map(({ fileName }) => fileName);
}

/** Makes the bundler's groups. `root` is the project's directory. */
export function chunkGroups(root) {
  const reached = new Map();
  const importsOf = (list, context) => {
    if (!reached.has(list)) {
      const ids = new Set(list.map((path) => join(root, path)));
      for (const id of ids) for (const next of context.getModuleInfo(id)?.importedIds ?? []) ids.add(next);
      reached.set(list, ids);
    }
    return reached.get(list);
  };
  return Object.entries(CHUNKS).map(([name, lists], index, all) => ({
    name: (id, context) => (lists.every((list) => importsOf(list, context).has(id)) ? name : null),
    debugName: name,
    priority: all.length - index,
  }));
}
