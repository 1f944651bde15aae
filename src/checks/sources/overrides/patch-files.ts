import { resolve } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { readTextFileIfPresent } from "../../../base/files/read.ts";
import { placeBelow, type TextFile } from "../../../base/place.ts";
import type { Placed } from "../../../policy/config/shape.ts";
import { type Diagnostic, type Level, type RuleFinding, severityOf } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutEntry, type Fact, type Identity, stated } from "../../../policy/diagnostics/identity.ts";
import { nameAndVersion } from "../../../policy/diagnostics/labels.ts";
import type { Patch } from "../../../project/cargo/overrides.ts";
import type { Project } from "../../../project/graph/project.ts";
import { sourcesCodes } from "../codes.ts";
import { PatchedTree } from "./patched-tree.ts";
import { type ResolvedPatch, subjectsFor } from "./resolved-patch.ts";

/** Cargo has considered the feature under these two spellings. */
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

function aboutPatchFile({ value, place }: Placed<string>, fault: Fact = stated([], `${value} is not there`)): Identity {
  return aboutEntry(place, { details: [value], facts: [fault] });
}

function listedFiles({ entry }: Patch): Placed<string>[] {
  if (!entry) return [];
  return KEYS.flatMap((key) =>
    (entry.strings(key) ?? []).map((value, index) => ({ value, place: placeBelow(entry.place, key, index) })),
  );
}

function readPatchFiles(patch: Patch): { files: PatchFile[]; unread: RuleFinding[] } {
  const files: PatchFile[] = [];
  const unread: RuleFinding[] = [];
  for (const { value, place } of listedFiles(patch)) {
    const report = (problem: string, notes: string[], couldNotCheck: boolean): number =>
      unread.push({
        message: `the patch file ${value} for '${patch.dependency.name}' ${problem}`,
        identity: aboutPatchFile({ value, place }),
        couldNotCheck,
        labels: [{ place, message: "listed here" }],
        notes,
        remedy: "restore the file, or correct its path, which starts where the entry's `path` would",
      });
    try {
      const file = readTextFileIfPresent(resolve(patch.directory, value));
      if (file) files.push({ value, place, file });
      else report("is missing", [], false);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      report("cannot be read", [error.message], true);
    }
  }
  return { files, unread };
}

/** Stops at the first that fails, since the later ones build on it. */
async function applyInOrder(
  { store }: Project,
  patch: ResolvedPatch,
  files: readonly PatchFile[],
): Promise<RuleFinding[]> {
  const { offered, overriddenBy, dependency } = patch;
  if (!files[0] || overriddenBy) return [];
  const [source] = offered ? await store.files([offered]) : [];
  if (!offered || !source) {
    const message = `the patch files for '${dependency.name}' cannot be tried, since no locked package fits the entry`;
    const remedy = "give the entry the version that Cargo.lock has";
    const identity = aboutPatchFile(files[0]);
    return [
      { message, identity, couldNotCheck: true, labels: [{ place: files[0].place, message: "not checked" }], remedy },
    ];
  }
  const tree = new PatchedTree((path) => source.read(path)?.toString());
  for (const [index, { value, place, file }] of files.entries()) {
    const rejection = tree.apply(file.text);
    if (!rejection) continue;
    const inDiff = rejection.span ? [{ place: { file, span: rejection.span }, message: "rejected" }] : [];
    return [
      {
        message: `the patch file ${value} does not apply to ${nameAndVersion(offered)}: ${rejection.reason}`,
        identity: aboutPatchFile(
          { value, place },
          stated([offered.version, file.text], `${value} or the version that it is for has changed`),
        ),
        labels: [{ place, message: "does not apply" }, ...inDiff],
        notes: index + 1 < files.length ? ["the files after it were not tried"] : [],
        remedy: `make the diff again from the crate's directory${index > 0 ? ", with the earlier files applied" : ""}`,
      },
    ];
  }
  return [];
}
