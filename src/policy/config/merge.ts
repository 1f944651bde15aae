import type { TextFile } from "../../base/place.ts";
import { formatValue } from "../../base/toml/format.ts";
import type { Problems } from "./problems.ts";
import { plainValue, type Setting, settingsIn, type TableSetting } from "./setting.ts";
import { anything, list } from "./shape.ts";
import { required, table } from "./table.ts";

/** Tables merge key by key, lists are joined with the upper one's items first, and otherwise the upper value wins. */
export function mergeTables(upper: TableSetting, lower: TableSetting, problems: Problems): TableSetting {
  const entries = new Map(upper.entries);
  for (const [key, below] of lower.entries) {
    const above = entries.get(key);
    entries.set(key, above ? merge(above, below, problems) : below);
  }
  return { ...upper, entries };
}

function merge(upper: Setting, lower: Setting, problems: Problems): Setting {
  if (upper.kind !== lower.kind) {
    // If the upper value won, the other's rules would be dropped silently.
    problems.error(upper.place, "this value cannot be merged with the inherited one", {
      code: "wanted",
      labels: [{ place: lower.place, message: "inherited from here" }],
      remedy: "give both the type that the key takes",
    });
  }
  if (upper.kind === "table" && lower.kind === "table") return mergeTables(upper, lower, problems);
  if (upper.kind !== "list" || lower.kind !== "list") return upper;
  const textOf = (item: Setting): string => formatValue(plainValue(item));
  const present = new Set(upper.items.map(textOf));
  return { ...upper, items: [...upper.items, ...lower.items.filter((item) => !present.has(textOf(item)))] };
}

/** Puts a value into a section, over what is there. A section that is no table is left for validation to report. */
export function withSetting(root: TableSetting, section: string, key: string, value: Setting): TableSetting {
  const table = root.entries.get(section) ?? { kind: "table", place: value.place, entries: new Map() };
  if (table.kind !== "table") return root;
  const changed: TableSetting = { ...table, entries: new Map(table.entries).set(key, value) };
  return { ...root, entries: new Map(root.entries).set(section, changed) };
}

const exceptionsFile = table({ exceptions: required(list(anything), "Further entries of `licenses.exceptions`.") });

/** Adds the entries of a `deny.exceptions.toml` after the policy's own license exceptions. */
export function withExceptions(policy: TableSetting, file: TextFile, problems: Problems): TableSetting {
  const added = exceptionsFile.read(settingsIn(file), problems);
  const licenses = policy.entries.get("licenses");
  const own = licenses?.kind === "table" ? licenses.entries.get("exceptions") : undefined;
  if (!added || (own && own.kind !== "list")) return policy;
  const items = [...(own?.items ?? []), ...added.exceptions];
  const place = own?.place ?? added.places.exceptions ?? added.place;
  return withSetting(policy, "licenses", "exceptions", { kind: "list", place, items });
}
