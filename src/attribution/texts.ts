import { Failure } from "../failure.ts";
import type { Project } from "../graph/project.ts";
import { crateTitle } from "../report/wording.ts";
import type { Licensee } from "../spdx/expression.ts";
import { isReference } from "../spdx/ids.ts";
import type { AttributedCrate, LicenseText, Use } from "./attribution.ts";
import { type LicensedCrate, namedPathsOf, ownCandidates } from "./licensing.ts";
import type { Candidate } from "./scan/candidates.ts";
import { textFamily } from "./scan/family.ts";
import { isLicenseName, isNoticeName } from "./scan/file-names.ts";
import type { Document, ScanOptions } from "./scan/inventory.ts";
import { folderOf, surroundingCandidates } from "./surroundings.ts";

export interface TextSearch {
  readonly attributed: AttributedCrate;
  /** Why the crate's repository could not be searched. */
  readonly unreachable: string | undefined;
}

/** Finds the texts of the chosen licenses, going on to a slower and less direct source only while one is missing. */
export async function findTexts(
  project: Project,
  subject: LicensedCrate,
  chosen: readonly Licensee[],
  scan: ScanOptions,
): Promise<TextSearch> {
  const { crate, record, stated } = subject;
  let uses: Use[] = chosen.map((licensee) => ({ licensee, texts: scannedTexts(subject, licensee.id) }));
  let notices = subject.notices;
  let unreachable: string | undefined;
  const lacksText = (): boolean => uses.some(({ texts }) => texts.length === 0);
  const fill = (find: (id: string) => LicenseText[]): void => {
    uses = uses.map((use) => (use.texts.length > 0 ? use : { ...use, texts: find(use.licensee.id) }));
  };

  if (lacksText() || uses.length === 0) {
    const candidates = await ownCandidates(project.store, subject, scan);
    fill((id) => textsAmong(candidates, id, "crate"));
    fill((id) => namedTexts(candidates, id, subject));
    if (uses.length === 0)
      notices = merged(
        notices,
        candidates.filter((file) => holdsLicense(file, subject)),
      );
  }
  if (lacksText()) {
    try {
      const candidates = await surroundingCandidates(project, crate, scan.threshold);
      fill((id) => nearest(textsAmong(candidates, id, crate.source.kind === "path" ? "crate" : "repository")));
      notices = merged(
        notices,
        candidates.filter(({ path, id }) => isNoticeName(path) && id === undefined),
      );
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (!project.network.offline) unreachable = `${crateTitle(crate)}: ${error.message}`;
    }
  }
  if (lacksText()) {
    const { standardText } = await import("../spdx/texts.ts");
    fill((id) => [standardText(id) ?? []].flat().map((text) => ({ text, origin: "standard" })));
  }
  return { attributed: { crate, record, stated, uses, notices }, unreachable };
}

function scannedTexts({ pinnedTexts = [], licenseFiles }: LicensedCrate, id: string): LicenseText[] {
  const pinned = pinnedTexts.filter(({ expression }) => expression.terms.some((term) => isSameText(term.id, id)));
  if (pinned.length > 0) return pinned.map(({ path, text }) => ({ path, text, origin: "clarification" }));
  return licenseFiles
    .filter((file) => isSameText(file.id, id))
    .map(({ path, text, excerpt }) => ({ path, text, excerpt, origin: "crate" }));
}

/** Whole files, else parts of files. A license file with one license in it is kept whole, for its copyright lines. */
function textsAmong(candidates: readonly Candidate[], id: string, origin: LicenseText["origin"]): LicenseText[] {
  return candidates.flatMap(({ path, text, id: wholeId, sections }) => {
    const parts = sections.filter((section) => isSameText(section.id, id));
    const isWhole = isSameText(wholeId, id) || (isLicenseName(path) && parts.length === 1 && sections.length === 1);
    return (isWhole ? [{ text }] : parts).map((part) => ({ path, text: part.text, origin }));
  });
}

/** A license outside the SPDX list cannot be recognised, so its text is the file that is said to hold it. */
function namedTexts(candidates: readonly Candidate[], id: string, subject: LicensedCrate): LicenseText[] {
  const named = (paths: readonly string[] = []): Candidate[] => candidates.filter(({ path }) => paths.includes(path));
  const unrecognised = candidates.filter((file) => file.id === undefined && holdsLicense(file, subject));
  const options = isReference(id)
    ? [candidates.filter(({ path }) => path.includes(id)), named(namedPathsOf(subject)), unrecognised]
    : [named(subject.namedPaths).filter((file) => file.id === undefined)];
  return (options.find((files) => files.length > 0) ?? []).map(({ path, text }) => ({ path, text, origin: "crate" }));
}

function holdsLicense({ path }: Document, subject: LicensedCrate): boolean {
  return (isLicenseName(path) && folderOf(path) === "") || namedPathsOf(subject).includes(path);
}

function nearest(texts: readonly LicenseText[]): LicenseText[] {
  return texts.filter(({ path = "" }) => folderOf(path) === folderOf(texts[0]?.path ?? ""));
}

function merged(known: readonly Document[], more: readonly Document[]): Document[] {
  return [...known, ...more.filter(({ text }) => !known.some((file) => file.text === text))];
}

function isSameText(found: string | undefined, wanted: string): boolean {
  return found !== undefined && (found === wanted || textFamily(found) === textFamily(wanted));
}
