import type { Environment } from "../../../base/environment.ts";
import type { KeyPath, TextFile } from "../../../base/place.ts";
import { formatValue } from "../../../base/toml/format.ts";
import { valueAt } from "../../../base/toml/move-entry.ts";
import { isTable } from "../../../base/toml/parse.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { PolicyRequest } from "../../check/load-policy.ts";
import type { ProjectRequest } from "../../check/open-project.ts";
import type { RunOptions } from "../../check/run-checks.ts";
import type { PolicyEdit } from "../edit-policy.ts";

/** The two files count as they are given here, not as they are on disk. */
export interface PolicyWork {
  readonly environment: Environment;
  readonly request: ProjectRequest & PolicyRequest;
  readonly options: RunOptions;
  readonly policy: TextFile;
  readonly lockfile?: TextFile | undefined;
}

export interface PolicyNote {
  /** This names a key or an item of a list, as in `licenses.allow "ISC"`. */
  readonly entry: string;
  /** This says what became of the entry, or why it stays. */
  readonly reason: string;
  readonly finding: Diagnostic;
}

export interface PolicyRevision {
  readonly text: string;
  readonly changed: readonly PolicyNote[];
  readonly kept: readonly PolicyNote[];
}

/** Lists the edits that a diagnostic proposes for this file. Shared files and manifests are not ours to edit. */
export function editsIn(policy: TextFile, { edits = [] }: Diagnostic): PolicyEdit[] {
  return edits.filter((edit): edit is PolicyEdit => "place" in edit && edit.place.file.path === policy.path);
}

/** Gives the key that a diagnostic about the policy points at, if that lies in this file. */
export function keyPathIn(policy: TextFile, { labels }: Diagnostic): KeyPath | undefined {
  const place = labels?.[0]?.place;
  return place && "keyPath" in place && place.file.path === policy.path ? place.keyPath : undefined;
}

export function entryName(text: string, keyPath: KeyPath): string {
  const key = keyPath.filter((part) => typeof part === "string").join(".");
  if (typeof keyPath.at(-1) === "string") return key;
  const item = valueAt(text, keyPath);
  return `${key} ${formatValue(isTable(item) ? (item.id ?? item.crate ?? item.name ?? item.license ?? item) : item)}`;
}
