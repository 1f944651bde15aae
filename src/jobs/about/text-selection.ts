import type { LicenseText } from "../../evidence/licenses/attribution.ts";
import { folderOf, isLicenseName } from "../../evidence/licenses/finder.ts";
import { isReference } from "../../evidence/licenses/spdx/ids.ts";
import { type Candidate, type Document, textFamily } from "../../evidence/licenses/texts/results.ts";
import { type LicensedCrate, namedPathsOf } from "./licensing.ts";

const COPYRIGHT_LINE = /copyright\s+(?:\(c\)|©|\d{4})/i;

/** Gives the texts that a clarification pins for the license, or else the files that match it as a whole. */
export function scannedTexts({ pinnedTexts = [], licenseFiles }: LicensedCrate, id: string): LicenseText[] {
  const pinned = pinnedTexts.filter(({ expression }) => expression.terms.some((term) => isSameText(term.id, id)));
  if (pinned.length > 0) return pinned.map(({ path, text }) => ({ path, text, origin: "clarification" }));
  return licenseFiles
    .filter((file) => isSameText(file.id, id))
    .map(({ path, text, excerpt }) => ({ path, text, excerpt, origin: "crate" }));
}

/** Gives the files or parts that best match the license. If there are none, files that reach the threshold will do. */
export function textsAmong(candidates: readonly Candidate[], id: string, subject: LicensedCrate): Document[] {
  const found = candidates.flatMap((file) => textsIn(file, id).map((text) => ({ path: file.path, text })));
  if (found.length > 0) return found;
  // The text of another of the crate's licenses, such as MIT beside MIT-0, is not this one's.
  const isOwn = ({ id: closest }: Candidate): boolean =>
    !subject.expression?.terms.some((term) => isSameText(closest, term.id));
  return candidates.filter((file) => isOwn(file) && file.alike.some((other) => isSameText(other, id)));
}

function textsIn({ path, text, id: wholeId, parts }: Candidate, id: string): string[] {
  const own = parts.filter((part) => isSameText(part.id, id)).map((part) => part.text);
  if (isSameText(wholeId, id) && parts.length < 2) return [text];
  if (own.length === 0 || !isLicenseName(path)) return own;
  // A license file stays whole unless it has other licenses and each part carries its own copyright lines.
  const rest = parts.reduce((left, part) => left.replace(part.text, ""), text);
  return own.length === parts.length || COPYRIGHT_LINE.test(rest) ? [text] : own;
}

/** An unrecognised file counts as the license's text if the policy names it. For a `LicenseRef`, the crate may name it. */
export function namedTexts(candidates: readonly Candidate[], id: string, subject: LicensedCrate): Document[] {
  const unrecognised = candidates.filter((file) => file.id === undefined);
  if (!isReference(id)) return unrecognised.filter(({ path }) => subject.namedPaths?.includes(path));
  const options = [
    candidates.filter(({ path }) => path.includes(id)),
    candidates.filter(({ path }) => namedPathsOf(subject).includes(path)),
    unrecognised.filter((file) => statesTerms(file, subject)),
  ];
  return options.find((files) => files.length > 0) ?? [];
}

/** Tells whether the file is one of the crate's main license files. */
export function statesTerms({ path }: Document, subject: LicensedCrate): boolean {
  return (isLicenseName(path) && folderOf(path) === "") || namedPathsOf(subject).includes(path);
}

/** Finds the main license files that are no license text but may name the authors, which a standard text cannot. */
export function copyrightFiles(
  candidates: readonly Candidate[],
  ids: readonly string[],
  subject: LicensedCrate,
): Document[] {
  return candidates.filter(({ path, text, id, headerOf, parts }) => {
    const isForAnother = headerOf !== undefined && !ids.some((wanted) => isSameText(headerOf, wanted));
    const isText = id !== undefined || parts.length > 0;
    return statesTerms({ path, text }, subject) && !isText && !isForAnother && COPYRIGHT_LINE.test(text);
  });
}

function isSameText(found: string | undefined, wanted: string): boolean {
  return found !== undefined && (found === wanted || textFamily(found) === textFamily(wanted));
}
