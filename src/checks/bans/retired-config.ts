import { formatPair } from "../../base/toml/format.ts";
import { placeBeside, removed } from "../../policy/config/retired.ts";
import type { Field } from "../../policy/config/table.ts";
import type { Edit } from "../../policy/diagnostics/diagnostic.ts";

const TABLE = "workspace-dependencies";

/** cargo-deny 0.15 had these two keys, with milder defaults than the table that succeeds them. */
const OLD_KEYS = {
  duplicates: { key: "workspace-duplicates", fallback: "warn" },
  unused: { key: "unused-workspace-dependencies", fallback: "allow" },
};

export function movedWorkspaceKey(name: keyof typeof OLD_KEYS): Field<undefined> {
  const other = name === "duplicates" ? "unused" : "duplicates";
  return removed(`\`${TABLE}.${name}\` takes its place.`, (value, place, { entries }) => {
    const isOtherSaid = entries.has(TABLE) || entries.has(OLD_KEYS[other].key);
    const pairs = Object.entries({ [name]: value, ...(!isOtherSaid && { [other]: OLD_KEYS[other].fallback }) });
    const written = pairs.map(
      ([key, level]): Edit => ({ kind: "set", place: placeBeside(place, TABLE, key), value: level }),
    );
    return {
      remedy: `write ${pairs.map(([key, level]) => formatPair(key, level)).join(" and ")} under [bans.${TABLE}]`,
      edits: [...written, { kind: "remove", place }],
    };
  });
}
