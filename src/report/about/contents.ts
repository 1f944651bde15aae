import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import type { AttributedCrate, LicenseText, UsedLicense } from "../../evidence/licenses/attribution.ts";
import { formatTerm } from "../../evidence/licenses/spdx/format.ts";
import { licenseName } from "../../evidence/licenses/spdx/names.ts";
import type { PackageRecord } from "../../evidence/metadata/package.ts";
import { safeLine, safeText } from "../terminal/safe-text.ts";
import { counted } from "../wording.ts";

export interface CrateEntry {
  /** The title is the name and version. */
  readonly title: string;
  readonly url: string | undefined;
  /** The credit follows the title, and names the authors where no text does. */
  readonly credit: string;
}

/** A passage is one text with the crates that it is for. */
export interface Passage {
  readonly crates: readonly CrateEntry[];
  /** The remark tells a reader where the text is from. */
  readonly remark: string | undefined;
  readonly text: string | undefined;
}

export interface Chapter {
  readonly title: string;
  /** This is the SPDX term. Notices and unknown licenses have none. */
  readonly term: string | undefined;
  readonly crateCount: number;
  readonly passages: readonly Passage[];
}

/** The built-in formats are written from this. Nothing in it depends on the machine, and all of it is printable. */
export interface Contents {
  readonly title: string;
  readonly introduction: string;
  readonly chapters: readonly Chapter[];
}

interface Item {
  readonly record: PackageRecord;
  readonly remark?: string | undefined;
  readonly text?: string | undefined;
  /** The crate's authors are then not those of the text. */
  readonly isBundled?: boolean;
}

const STANDARD_TEXT = "This is the standard SPDX text: the crates above do not include their own.";
const NO_TEXT = "The crates above do not include the text of this license.";
const NO_LICENSE = "The crates above neither state a known license nor include the text of one.";

export function contentsOf(crates: readonly AttributedCrate[], product: string | undefined): Contents {
  const uses = crates.flatMap(({ record, uses }) => uses.map((use) => ({ record, use })));
  const licenses = [...groupBy(uses, ({ use }) => formatTerm(use.licensee))].map(([term, users]) => {
    const items = users.flatMap(({ record, use }) => itemsOf(record, use));
    return chapter(term.replace(/^\S+/, licenseName).replace(" WITH ", " with "), term, items);
  });
  const unknown = crates.filter(({ uses }) => uses.length === 0).map(({ record }) => ({ record, remark: NO_LICENSE }));
  const notices = crates.flatMap(({ record, notices }) => notices.map(({ text }) => ({ record, text })));
  const subject = product === undefined ? "This software" : safeLine(product);
  return {
    title: product === undefined ? "Licenses and notices" : `Licenses and notices for ${subject}`,
    introduction: `${subject} is built from ${counted(crates.length, "Rust crate")}, used under the following licenses.`,
    chapters: [
      ...licenses.sort((a, b) => b.crateCount - a.crateCount || compareText(a.title, b.title)),
      chapter("Unknown license", undefined, unknown),
      chapter("Notices", undefined, notices),
    ].filter(({ crateCount }) => crateCount > 0),
  };
}

function itemsOf(record: PackageRecord, { texts }: UsedLicense): Item[] {
  if (texts.length === 0) return [{ record, remark: NO_TEXT }];
  return texts.map(({ text, excerpt, origin, bundled }) => ({
    record,
    text: excerpt ?? text,
    remark: bundled ? bundledRemark(bundled) : origin === "standard" ? STANDARD_TEXT : undefined,
    isBundled: bundled !== undefined,
  }));
}

function bundledRemark({ file, fileCount }: NonNullable<LicenseText["bundled"]>): string {
  const others = fileCount > 1 ? ` and ${counted(fileCount - 1, "other file")}` : "";
  return `This is for ${safeLine(file)}${others}, which the crates above build in.`;
}

/** Texts that differ only in layout are shown once, and the crates' own come first. */
function chapter(title: string, term: string | undefined, items: readonly Item[]): Chapter {
  const texts = [...new Set(items.map(({ text }) => text))];
  const words = new Map(texts.map((text) => [text, text?.trim().replace(/\s+/g, " ")]));
  const passages = [...groupBy(items, ({ remark }) => remark ?? "")]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([, group]) => [...groupBy(group, ({ text }) => words.get(text)).values()].map(passageOf));
  return { title, term, crateCount: new Set(items.map(({ record }) => record)).size, passages };
}

function passageOf(alike: readonly Item[]): Passage {
  const { remark, text, isBundled } = alike[0] ?? {};
  const records = [...new Set(alike.map(({ record }) => record))];
  return {
    crates: records.map((record) => entryOf(record, remark !== undefined && !isBundled)),
    remark,
    text: text && tidy(text),
  };
}

function entryOf({ name, version, repository, homepage, authors }: PackageRecord, namesAuthors: boolean): CrateEntry {
  const address = [repository, homepage].find(
    (url) => url && /^https?:\/\/[^/@]+(?:\/|$)/i.test(url) && URL.canParse(url),
  );
  const names = namesAuthors ? authors.map((author) => author.split("<")[0]?.trim()).filter(Boolean) : [];
  return {
    title: safeLine(`${name} ${version}`),
    url: address ? safeLine(new URL(address).href) : undefined,
    credit: names.length > 0 ? safeLine(` (by ${names.join(", ")})`) : "",
  };
}

/** Unifies line ends, and removes the blanks that an editor or a commit hook would strip. */
function tidy(text: string): string {
  const lines = text
    .replace(/^\uFEFF|\f/g, "")
    .split(/\r{0,2}\n|\r/)
    .map((line) => line.trimEnd());
  return safeText(lines.join("\n").replace(/^\n+/, "").trimEnd());
}
