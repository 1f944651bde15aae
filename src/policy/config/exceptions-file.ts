import type { TextFile } from "../../base/place.ts";
import { withSetting } from "./merge.ts";
import type { Problems } from "./problems.ts";
import { settingsIn, type TableSetting } from "./setting.ts";
import { anything, list } from "./shape.ts";
import { required, table } from "./table.ts";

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
