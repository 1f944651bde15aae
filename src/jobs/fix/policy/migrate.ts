import type { KeyPath, TextFile } from "../../../base/place.ts";
import { formatValue } from "../../../base/toml/format.ts";
import { valueAt } from "../../../base/toml/move-entry.ts";
import { InvalidConfig } from "../../../policy/config/read.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import { readPolicy } from "../../check/load-policy.ts";
import { editPolicy, type PolicyEdit } from "../edit-policy.ts";
import { migrateLicenseKeys } from "./license-keys.ts";
import { editsIn, entryName, keyPathIn, type PolicyNote, type PolicyRevision, type PolicyWork } from "./revision.ts";

/** A rewrite can uncover another, as in a value under a key that has moved. */
const MAX_ROUNDS = 5;

/** Rewrites what older policies wrote, wherever its meaning can be kept. The rest is left for a person. */
export async function migratePolicy(work: PolicyWork): Promise<PolicyRevision> {
  let { policy } = work;
  const changed: PolicyNote[] = [];
  let problems = await problemsOf(work, policy);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const rewrites = rewritesFor(policy, problems);
    if (rewrites.length === 0) break;
    for (const { finding, keyPath, edits } of rewrites) {
      changed.push({ entry: entryName(policy.text, keyPath), reason: describe(edits), finding });
    }
    const groups = rewrites.map(({ edits }) => edits);
    policy = { path: policy.path, text: editPolicy(policy.text, groups) };
    problems = await problemsOf(work, policy);
  }

  const licenses = await migrateLicenseKeys({ ...work, policy }, problems);
  const answered = new Set([...licenses.changed, ...licenses.kept].map(({ finding }) => finding));
  const left = problems.flatMap((finding) => {
    const keyPath = keyPathIn(policy, finding);
    // Only a problem with a rewrite, or with none that is safe, has a list of edits. The others are plain mistakes.
    if (!keyPath || !finding.edits || answered.has(finding)) return [];
    return { entry: entryName(policy.text, keyPath), reason: `left for you: ${finding.remedy}`, finding };
  });
  return { text: licenses.text, changed: [...changed, ...licenses.changed], kept: [...left, ...licenses.kept] };
}

async function problemsOf({ environment, request }: PolicyWork, policy: TextFile): Promise<readonly Diagnostic[]> {
  try {
    return (await readPolicy(environment, request, policy)).warnings;
  } catch (error) {
    if (error instanceof InvalidConfig) return error.diagnostics;
    throw error;
  }
}

interface Rewrite {
  readonly finding: Diagnostic;
  readonly keyPath: KeyPath;
  readonly edits: readonly PolicyEdit[];
}

function rewritesFor(policy: TextFile, problems: readonly Diagnostic[]): Rewrite[] {
  const all = problems.flatMap((finding) => {
    const [keyPath, edits] = [keyPathIn(policy, finding), editsIn(policy, finding)];
    const isSafe = keyPath && edits.length > 0 && !edits.some((edit) => overwrites(policy.text, edit, keyPath));
    return isSafe ? { finding, keyPath, edits } : [];
  });
  // What lies inside a value that moves waits for the next round, when it has its new place.
  return all.filter(({ keyPath }) => !all.some((outer) => isBelow(outer.keyPath, keyPath)));
}

/** If an old key and its successor disagree, only a person knows which is meant. */
function overwrites(text: string, edit: PolicyEdit, own: KeyPath): boolean {
  if (edit.kind !== "set" || edit.place.keyPath.join() === own.join()) return false;
  const present = valueAt(text, edit.place.keyPath);
  return present !== undefined && formatValue(present) !== formatValue(edit.value);
}

function isBelow(outer: KeyPath, inner: KeyPath): boolean {
  return outer.length < inner.length && outer.every((key, index) => key === inner[index]);
}

function describe(edits: readonly PolicyEdit[]): string {
  const results = edits.flatMap((edit) => {
    if (edit.kind === "move") return edit.keyPath.join(".");
    if (edit.kind !== "set") return [];
    const { keyPath } = edit.place;
    const value = formatValue(edit.value);
    return keyPath.some((key) => typeof key === "number") ? value : `${keyPath.join(".")} = ${value}`;
  });
  return results.length > 0 ? `rewritten as ${results.join(" and ")}` : "removed, since it had no effect";
}
