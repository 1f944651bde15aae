/** The only modules that may change the file system themselves. All others go through `base/files/save-file.ts`. */
const WRITERS = {
  "base/files/": "the mechanism itself",
  "base/cache/": "our cache",
  "base/git/": "clones that we made",
  "project/cargo/config-copy.ts": "a temporary directory",
  "project/cargo/project-call.ts": "a temporary directory",
  "project/registry/": "checkouts in our cache",
  "evidence/advisories/osv/feed.ts": "our copies of OSV feeds",
  "evidence/audits/review/unpacked.ts": "sources in our cache",
  "jobs/check/linked-copy.ts": "a temporary directory",
  "jobs/check/since/revision.ts": "a temporary directory",
  "jobs/update/cargo-copy.ts": "a temporary directory",
};

/** What `node:fs` offers that cannot change anything. `open` is not among them, since a flag makes it truncate. */
const READER =
  /^(?:type .*|constants|createReadStream|(?:access|close|exists|[fl]?stat|read(?:|dir|File|link)|realpath)(?:Sync)?)$/;
const FILE_SYSTEM =
  /(?:\bimport\s+([^;"]*?)\s+from\s+|\b(?:import|require)\(|\bexport\s[^;"]*?from\s+)"(?:node:)?fs(?:\/promises)?"/g;
const RAW_WRITES = /"[^"]*\/files\/(?:atomic-write|replacement|in-use)\.ts"/g;

/** The ways in which one file could write around the mechanism; `path` is relative to `src`, with `/`. */
export function writeFaults(path, text) {
  if (Object.keys(WRITERS).some((writer) => path.startsWith(writer))) return [];
  const names = [...text.matchAll(FILE_SYSTEM)].flatMap(([, clause = "all of node:fs"]) =>
    clause.startsWith("type ") ? [] : clause.split(/[{},]/).map((name) => name.trim().replace(/ as \w+$/, "")),
  );
  // The command line writes to the streams that the process was started with.
  const isHarmless = (name) => name === "" || READER.test(name) || (name === "writeSync" && path.startsWith("cli/"));
  return [...names.filter((name) => !isHarmless(name)), ...(text.match(RAW_WRITES) ?? [])].map(
    (name) =>
      `${path} must not import ${name}: write users' files with base/files/save-file.ts, or, if it touches only what deny made, list it in scripts/write-rules.js`,
  );
}
