import { formatPair } from "../../base/toml/format.ts";
import { RATINGS } from "../../evidence/advisories/cvss/rating.ts";
import { type Migration, removed } from "../../policy/config/retired.ts";
import { plainValue } from "../../policy/config/setting.ts";
import type { Shape } from "../../policy/config/shape.ts";
import type { Field } from "../../policy/config/table.ts";
import { type Reach, reach } from "../../policy/config/values.ts";

/** Refuses `vulnerability` or `notice`, which took a level in older versions of cargo-deny. */
export function removedLevel(code: string): Field<undefined> {
  return removed(`Every ${code} is an error unless it is ignored.`, (level) => ({
    remedy:
      level === "warn" || level === "allow"
        ? `delete this key, and run \`deny check --${level} ${code}\` to keep that level`
        : "delete this key; that is now the default",
  }));
}

export const severityThreshold: Field<undefined> = removed(
  "`cvss-threshold` takes its place: an advisory below it warns.",
  (value, place): Migration => {
    const rating = RATINGS.find((word) => word === String(value).toLowerCase());
    if (!rating) return { remedy: `delete this key, or write ${formatPair("cvss-threshold", "medium")}` };
    const successor = { ...place, keyPath: place.keyPath.with(-1, "cvss-threshold") };
    return {
      remedy: `write ${formatPair("cvss-threshold", rating)}`,
      edits: [
        { kind: "set", place: successor, value: rating },
        { kind: "remove", place },
      ],
    };
  },
);

const REACH_OF_LEVEL = new Map<unknown, Reach>([
  ["deny", "all"],
  ["warn", "all"],
  ["allow", "none"],
]);

/** Reads `unmaintained` or `unsound`, which took a level in older versions of cargo-deny. */
export function reachOnceLevel(key: string): Shape<Reach> {
  return {
    read(setting, problems): Reach | undefined {
      const level = plainValue(setting);
      const successor = REACH_OF_LEVEL.get(level);
      if (!successor) return reach.read(setting, problems);
      const flag = level === "warn" ? `, and run \`deny check --warn ${key}\` to keep that level` : "";
      return problems.error(setting.place, `'${key}' no longer takes a level`, {
        code: "unexpected-value",
        notes: ["It says whose dependencies count: all, workspace, transitive or none."],
        remedy: `write ${formatPair(key, successor)}${flag}`,
        edits: [{ kind: "set", place: setting.place, value: successor }],
      });
    },
    schema: reach.schema,
  };
}
