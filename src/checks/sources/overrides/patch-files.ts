import { resolve } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { readTextFileIfPresent } from "../../../base/files/text-file.ts";
import { placeBelow, type TextFile } from "../../../base/place.ts";
import type { Placed } from "../../../policy/config/shape.ts";
import { nameAndVersion } from "../../../policy/diagnostics/crate-labels.ts";
import { type Diagnostic, type Finding, type Level, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import type { Patch } from "../../../project/cargo/overrides.ts";
import type { Project } from "../../../project/graph/project.ts";
import { sourcesCodes } from "../codes.ts";
import { type ResolvedPatch, subjectsFor } from "./resolved-patch.ts";

/** The two spellings under which Cargo has considered the feature. */
const KEYS = ["patches", "patchfiles"];

interface PatchFile extends Placed<string> {
  readonly file: TextFile;
}

export async function checkPatchFiles(
  project: Project,
  patches: readonly ResolvedPatch[],
  level: Level,
): Promise<Diagnostic[]> {
  if (level === "allow") return [];
  const found: Diagnostic[] = [];
  for (const patch of patches) {
    const { files, unread } = readPatchFiles(patch);
    const findings = unread.length > 0 ? unread : await applyInOrder(project, patch, files);
    const subjects = subjectsFor(project.graph, patch.dependency);
    found.push(
      ...findings.map((each) => sourcesCodes.raise("broken-patch-file", { ...each, subjects }, severityOf(level))),
    );
  }
  return found;
}

function listedFiles({ entry }: Patch): Placed<string>[] {
  if (!entry) return [];
  return KEYS.flatMap((key) =>
    (entry.strings(key) ?? []).map((value, index) => ({ value, place: placeBelow(entry.place, key, index) })),
  );
}

function readPatchFiles(patch: Patch): { files: PatchFile[]; unread: Finding[] } {
  const files: PatchFile[] = [];
  const unread: Finding[] = [];
  for (const { value, place } of listedFiles(patch)) {
    const report = (problem: string, notes: string[]): number =>
      unread.push({
        message: `the patch file ${value} for '${patch.dependency.name}' ${problem}`,
        labels: [{ place, message: "listed here" }],
        notes,
        remedy: "restore the file, or correct its path, which starts where the entry's `path` would",
      });
    try {
      const file = readTextFileIfPresent(resolve(patch.directory, value));
      if (file) files.push({ value, place, file });
      else report("is missing", []);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      report("cannot be read", [error.message]);
    }
  }
  return { files, unread };
}

/** Stops at the first that fails, since the later ones build on it. */
async function applyInOrder({ store }: Project, patch: ResolvedPatch, files: readonly PatchFile[]): Promise<Finding[]> {
  const { offered, overriddenBy, dependency } = patch;
  if (!files[0] || overriddenBy) return [];
  const [source] = offered ? await store.files([offered]) : [];
  if (!offered || !source) {
    const message = `the patch files for '${dependency.name}' cannot be tried, since no locked package fits the entry`;
    const remedy = "give the entry the version that Cargo.lock has";
    return [{ message, labels: [{ place: files[0].place, message: "not checked" }], remedy }];
  }
  const { PatchedTree } = await import("./patched-tree.ts");
  const tree = new PatchedTree((path) => source.read(path)?.toString());
  for (const [index, { value, place, file }] of files.entries()) {
    const rejection = tree.apply(file.text);
    if (!rejection) continue;
    const inDiff = rejection.span ? [{ place: { file, span: rejection.span }, message: "rejected" }] : [];
    return [
      {
        message: `the patch file ${value} does not apply to ${nameAndVersion(offered)}: ${rejection.reason}`,
        labels: [{ place, message: "does not apply" }, ...inDiff],
        notes: index + 1 < files.length ? ["the files after it were not tried"] : [],
        remedy: `make the diff again from the crate's directory${index > 0 ? ", with the earlier files applied" : ""}`,
      },
    ];
  }
  return [];
}
