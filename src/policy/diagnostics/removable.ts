import type { KeyPlace } from "../../base/place.ts";
import type { Finding } from "./diagnostic.ts";

/** Marks a finding as being about a policy entry with no effect, which `deny fix` may delete. */
export function removable(entry: KeyPlace): Pick<Finding, "remedy" | "edits" | "unusedEntry"> {
  return { remedy: "remove it, or run `deny fix`", edits: [{ kind: "remove", place: entry }], unusedEntry: entry };
}

/** Use this for an entry that may only seem unused, since something was not read. `deny fix` leaves it alone. */
export function inDoubt(entry: KeyPlace, remedy: string): Pick<Finding, "remedy" | "edits" | "unusedEntry"> {
  return { remedy, edits: [], unusedEntry: entry };
}
