import type { KeyPlace } from "../../base/place.ts";
import { formatPair } from "../../base/toml/format.ts";
import { RATINGS } from "../../evidence/advisories/cvss/rating.ts";
import { type Migration, placeBeside, removed, wasIgnored } from "../../policy/config/retired.ts";
import { plainValue } from "../../policy/config/setting.ts";
import type { Shape } from "../../policy/config/shape.ts";
import type { Field } from "../../policy/config/table.ts";
import { type Reach, reach } from "../../policy/config/values.ts";
import type { Edit } from "../../policy/diagnostics/diagnostic.ts";

const WITHOUT_EFFECT: Migration = { remedy: "delete this key; beside `version = 2` it had no effect" };

/** Refuses `vulnerability` or `notice`, which took a level in older versions of cargo-deny. */
export function removedLevel(code: "vulnerability" | "notice"): Field<undefined> {
  return removed(`Every ${code} is an error unless it is ignored.`, (level, place): Migration => {
    if (level !== "warn" && level !== "allow") return { remedy: "delete this key; that is now the default" };
    if (wasIgnored(place)) return WITHOUT_EFFECT;
    // No policy may let every vulnerability pass.
    if (code === "vulnerability") {
      return { remedy: `delete this key, and run \`deny check --${level} ${code}\` to keep that level`, edits: [] };
    }
    return {
      remedy: `write levels.${formatPair(code, level)}`,
      edits: [levelEdit(place, code, level), { kind: "remove", place }],
    };
  });
}

export const severityThreshold: Field<undefined> = removed(
  "`cvss-threshold` takes its place: an advisory below it warns.",
  (value, place): Migration => {
    if (wasIgnored(place)) return WITHOUT_EFFECT;
    const rating = RATINGS.find((word) => word === String(value).toLowerCase());
    if (rating) return renamed(place, "cvss-threshold", rating);
    return { remedy: `delete this key, or write ${formatPair("cvss-threshold", "medium")}`, edits: [] };
  },
);

export const singleDatabaseUrl: Field<undefined> = removed("`db-urls` takes its place.", (value, place) =>
  renamed(place, "db-urls", [value]),
);

function renamed(place: KeyPlace, key: string, value: unknown): Migration {
  return {
    remedy: `write ${formatPair(key, value)}`,
    edits: [
      { kind: "set", place: placeBeside(place, key), value },
      { kind: "remove", place },
    ],
  };
}

function levelEdit(place: KeyPlace, code: string, level: string): Edit {
  return { kind: "set", place: placeBeside(place, "levels", code), value: level };
}

/** Reads `unmaintained` or `unsound`, which took a level in older versions of cargo-deny. */
export function reachOnceLevel(key: string): Shape<Reach> {
  return {
    read(setting, problems): Reach | undefined {
      const { place } = setting;
      const written = plainValue(setting);
      if (written !== "deny" && written !== "warn" && written !== "allow") return reach.read(setting, problems);
      const level = wasIgnored(place) ? "deny" : written;
      const successor = level === "allow" ? "none" : "all";
      const keepsLevel = level === "warn" ? [levelEdit(place, key, level)] : [];
      return problems.error(place, `'${key}' no longer takes a level`, {
        code: "unexpected-value",
        notes: ["It says whose dependencies count: all, workspace, transitive or none."],
        remedy: `write ${formatPair(key, successor)}${level === "warn" ? ` and levels.${formatPair(key, level)}` : ""}`,
        edits: [{ kind: "set", place, value: successor }, ...keepsLevel],
      });
    },
    schema: reach.schema,
  };
}
