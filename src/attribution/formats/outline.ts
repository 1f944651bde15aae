import { groupBy } from "../../graph/group-by.ts";
import { compareText } from "../../ordering.ts";
import { safeLine, safeText } from "../../report/terminal/safe-text.ts";
import { counted } from "../../report/wording.ts";
import { formatTerm } from "../../spdx/format.ts";
import { licenseName } from "../../spdx/names.ts";
import type { AttributedCrate } from "../attribution.ts";

export interface CrateEntry {
  /** Name and version. */
  readonly title: string;
  readonly url: string | undefined;
}

/** One text and the crates that it is for. */
export interface Passage {
  readonly crates: readonly CrateEntry[];
  /** What a reader should know about where the text is from. */
  readonly remark: string | undefined;
  readonly text: string | undefined;
}

export interface Chapter {
  readonly title: string;
  /** The SPDX term; absent for the notices and for unknown licenses. */
  readonly term: string | undefined;
  readonly crateCount: number;
  readonly passages: readonly Passage[];
}

/** What the built-in formats say. Nothing in it depends on the machine, and all of it is printable. */
export interface Outline {
  readonly title: string;
  readonly introduction: string;
  readonly chapters: readonly Chapter[];
}

interface Item {
  readonly crate: CrateEntry;
  readonly remark?: string | undefined;
  readonly text?: string | undefined;
}

const STANDARD_TEXT =
  "No license file was found, so this is the standard SPDX text, without the authors' copyright lines.";
const NO_TEXT = "The text of this license was not found.";
const NO_LICENSE = "No license is stated in a known form, and no known license text was found.";

export function outlineOf(attributed: readonly AttributedCrate[], product: string | undefined): Outline {
  const crates = attributed.map((each) => ({ ...each, entry: entryOf(each) }));
  const uses = crates.flatMap(({ entry, uses }) => uses.map((use) => ({ entry, ...use })));
  const licenses = [...groupBy(uses, ({ licensee }) => formatTerm(licensee))].map(([term, users]) => {
    const items = users.flatMap(({ entry: crate, texts }): Item[] =>
      texts.length === 0
        ? [{ crate, remark: NO_TEXT }]
        : texts.map(({ text, excerpt = text, origin }) => ({
            crate,
            text: excerpt,
            remark: origin === "standard" ? STANDARD_TEXT : undefined,
          })),
    );
    return chapter(term.replace(/^\S+/, licenseName).replace(" WITH ", " with "), term, items);
  });
  const unknown = crates
    .filter(({ uses }) => uses.length === 0)
    .map(({ entry }) => ({ crate: entry, remark: NO_LICENSE }));
  const notices = crates.flatMap(({ entry, notices }) => notices.map(({ text }) => ({ crate: entry, text })));
  const subject = product === undefined ? "This software" : safeLine(product);
  return {
    title: product === undefined ? "Licenses and notices" : `Licenses and notices for ${subject}`,
    introduction: `${subject} is built from ${counted(crates.length, "Rust crate")}. Each is listed under the licenses that it is used under, with their texts.`,
    chapters: [
      ...licenses.sort((a, b) => b.crateCount - a.crateCount || compareText(a.title, b.title)),
      chapter("Unknown license", undefined, unknown),
      chapter("Notices", undefined, notices),
    ].filter(({ crateCount }) => crateCount > 0),
  };
}

function entryOf({ record: { name, version, repository, homepage } }: AttributedCrate): CrateEntry {
  const address = [repository, homepage].find(
    (url) => url && /^https?:\/\/[^/@]+(?:\/|$)/i.test(url) && URL.canParse(url),
  );
  return { title: safeLine(`${name} ${version}`), url: address ? safeLine(new URL(address).href) : undefined };
}

/** Texts that differ only in layout are shown once. */
function chapter(title: string, term: string | undefined, items: readonly Item[]): Chapter {
  const words = new Map(
    [...new Set(items.map(({ text }) => text))].map((text) => [text, text?.trim().replace(/\s+/g, " ")]),
  );
  const alike = groupBy(items, ({ text, remark }) => `${remark} ${words.get(text)}`);
  const passages = [...alike.values()].map((group) => ({
    crates: [...new Set(group.map(({ crate }) => crate))],
    remark: group[0]?.remark,
    text: group[0]?.text && tidy(group[0].text),
  }));
  return { title, term, crateCount: new Set(items.map(({ crate }) => crate)).size, passages };
}

/** One kind of line end, and nothing that an editor or a commit hook would strip. */
function tidy(text: string): string {
  const lines = text
    .replace(/^\uFEFF/, "")
    .split(/\r*\n|\r/)
    .map((line) => line.replaceAll("\f", "").trimEnd());
  return safeText(lines.join("\n").replace(/^\n+/, "").trimEnd());
}
