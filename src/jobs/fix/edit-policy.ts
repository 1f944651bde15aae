import type { KeyPath } from "../../base/place.ts";
import { formatValue } from "../../base/toml/format.ts";
import { appendItem, setEntry } from "../../base/toml/insert-entry.ts";
import { locatedAt, moveEntry, renameKey, valueAt } from "../../base/toml/move-entry.ts";
import { removeEntry } from "../../base/toml/remove-entry.ts";
import type { Edit } from "../../policy/diagnostics/diagnostic.ts";

export type PolicyEdit = Exclude<Edit, { kind: "update" }>;

/** Each group holds the edits of one diagnostic. All key paths refer to the text as it is given. */
export function editPolicy(original: string, groups: readonly (readonly PolicyEdit[])[]): string {
  let text = original;
  const removals = new Map<string, KeyPath>();
  for (const group of groups) {
    const removed = group.flatMap((edit) => (edit.kind === "remove" ? [edit.place.keyPath] : []));
    for (const edit of group) text = apply(text, edit, removed);
    for (const keyPath of removed) removals.set(JSON.stringify(keyPath), keyPath);
  }
  // From the back, so that the indices of the others stay true.
  return [...removals.values()].sort((a, b) => comparePaths(b, a)).reduce(remove, text);
}

function apply(text: string, edit: PolicyEdit, removed: readonly KeyPath[]): string {
  switch (edit.kind) {
    case "remove":
      return text;
    case "move":
      return moveEntry(text, edit.place.keyPath, edit.keyPath);
    case "set":
      return setEntry(inPlaceOf(text, edit.place.keyPath, removed), edit.place.keyPath, formatValue(edit.value));
    case "append": {
      const items = valueAt(text, edit.keyPath);
      const isPresent = Array.isArray(items) && items.some((item) => formatValue(item) === formatValue(edit.value));
      return isPresent ? text : appendItem(text, edit.keyPath, edit.value);
    }
  }
}

/** A new key takes the line, and so the comments, of the key that it succeeds. */
function inPlaceOf(text: string, keyPath: KeyPath, removed: readonly KeyPath[]): string {
  const old = removed.find((each) => comparePaths(each.slice(0, -1), keyPath.slice(0, -1)) === 0);
  return old && !locatedAt(text, keyPath) ? renameKey(text, old, String(keyPath.at(-1))) : text;
}

/** A list of `[[tables]]` vanishes with its last one, yet an empty list can mean the opposite of none. */
function remove(text: string, keyPath: KeyPath): string {
  const result = removeEntry(text, keyPath);
  const parent = keyPath.slice(0, -1);
  const isLost = typeof keyPath.at(-1) === "number" && locatedAt(text, parent) && !locatedAt(result, parent);
  return isLost ? setEntry(result, parent, "[]") : result;
}

function comparePaths(a: KeyPath, b: KeyPath): number {
  for (const [index, key] of a.entries()) {
    const other = b[index];
    if (other === undefined) return 1;
    if (key !== other) return key < other ? -1 : 1;
  }
  return a.length - b.length;
}
