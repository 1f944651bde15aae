import { memoized } from "../../base/memoize.ts";
import { copyrightsIn } from "../licenses/copyright.ts";
import { detectLicense } from "../licenses/spdx/detection/detect.ts";
import { isGnu } from "../licenses/spdx/ids.ts";
import { quotedSections } from "../licenses/texts/recognise.ts";
import { textFamily } from "../licenses/texts/results.ts";
import { type LicenseStatement, UNKNOWN_LICENSE } from "./facts.ts";
import type { FontNames } from "./font-names.ts";
import { currentId, readNotice, readTag, THRESHOLD } from "./headers.ts";
import { joinLicenses } from "./terms.ts";
import { asProse, namedLicenses, offersChoice, usualId, withException } from "./wording.ts";

/** A file this close to one license has no room for another. */
const PLAIN_SCORE = 0.98;
/** A longer file that is no license's text discusses licenses, rather than grants one. */
const MAX_NOTICE_LENGTH = 1500;
const TERMS = /\b(?:permission|permitted|redistribut|warrant|proprietary|confidential|agreement|may not|commercial)/i;
/** Further down, such words are about a part. */
const DEDICATION = /^.{0,500}(?:\bpublic domain\b|\bdisclaims copyright\b)/i;
/** The SPDX list has this text only with the GPL's after it, and projects keep the two apart. */
const LESSER_3 = /^\W*GNU LESSER GENERAL PUBLIC LICENSE\s+Version 3\b/;

/** Most license files are one of a few, byte for byte. */
const termsIn = memoized(readTerms);

interface Reading {
  readonly license: string;
  /** The file holds the whole text of these licenses. */
  readonly quoted: readonly string[];
}

/** Gives undefined for a file that sets no terms, such as a pointer, a list of authors or a dedication to the public. */
export function readLicenseFile(path: string, text: string): LicenseStatement | undefined {
  const reading = termsIn(text);
  if (!reading) return undefined;
  const texts = reading.quoted.length > 0 ? [{ ids: reading.quoted, path, text }] : [];
  return { license: reading.license, kind: "license-file", path, copyrights: copyrightsIn(text), texts };
}

function readTerms(text: string): Reading | undefined {
  const prose = asProse(text);
  const { ids: found, preface } = textsIn(text);
  // The list has deprecated ids whose text is only an exception to the GPL.
  const ids = found.filter((id) => !/-with-.*-exception$/.test(id)).map(usualId);
  if (ids.length > 0) {
    const stated = namedLicenses(preface).filter(isGnu);
    const exact = ids.map((id) => stated.find((other) => textFamily(other) === textFamily(id)) ?? bareId(id));
    const operator = offersChoice(preface) && new Set(ids).size <= 3 ? "OR" : "AND";
    return {
      license: joinLicenses(
        exact.map((id) => withException(id, prose)),
        operator,
      ),
      quoted: exact,
    };
  }
  const tag = readTag(/SPDX-License-Identifier:[ \t]*(.{1,300})/.exec(text)?.[1] ?? "");
  if (tag) return { license: tag, quoted: [] };
  const notice =
    prose.length <= MAX_NOTICE_LENGTH || offersChoice(prose) ? readNotice(text.slice(0, 20_000)) : undefined;
  if (notice) return notice;
  return TERMS.test(prose) && !DEDICATION.test(prose)
    ? { license: UNKNOWN_LICENSE, quoted: [UNKNOWN_LICENSE] }
    : undefined;
}

/** The text of a GNU license does not itself allow later versions. */
function bareId(id: string): string {
  return /^[AL]?GPL-/.test(id) ? currentId(textFamily(id)) : id;
}

/** Finds the licenses whose whole text a file has, and what it says before the first. */
function textsIn(text: string): { ids: string[]; preface: string } {
  if (LESSER_3.test(text)) return { ids: ["LGPL-3.0-only"], preface: "" };
  const whole = detectLicense(text);
  const best = whole && !whole.isHeader && whole.score >= THRESHOLD ? whole : undefined;
  // The long licenses score well even with a page before them.
  const isPlain = best && best.score >= PLAIN_SCORE && !(isGnu(best.id) && !/^\W*GNU\b/.test(text));
  const sections = isPlain ? [] : quotedSections(text, THRESHOLD);
  const [first] = sections;
  if (!first) return { ids: best ? [best.id] : [], preface: "" };
  return { ids: sections.map(({ id }) => id), preface: asProse(text.slice(0, first.start)) };
}

/** A font may quote its license, name it, or only give its address. */
export function readFontTerms(
  path: string,
  { copyrights, licenses: descriptions }: FontNames,
): LicenseStatement | undefined {
  const notices = copyrights.flatMap((notice) => {
    const lines = copyrightsIn(notice);
    return lines.length > 0 ? lines : asProse(notice).slice(0, 300);
  });
  const font = { kind: "font", path, copyrights: [...new Set(notices)] } as const;
  const fields = [...descriptions, ...copyrights].slice(0, 8);
  const read = fields.flatMap((text) => readLicenseFile(path, text) ?? []);
  const known = read.find(({ license }) => license !== UNKNOWN_LICENSE);
  if (known) return { ...known, ...font };
  const prose = asProse(fields.join("\n"));
  const named = namedLicenses(prose).map((id) => withException(id, prose));
  if (named.length > 0) return { ...font, license: joinLicenses(named, offersChoice(prose) ? "OR" : "AND"), texts: [] };
  const text = descriptions[0] ?? copyrights.find((notice) => /\blicen[sc]e/i.test(notice));
  if (text === undefined || DEDICATION.test(prose)) return undefined;
  return { ...font, license: UNKNOWN_LICENSE, texts: [{ ids: [UNKNOWN_LICENSE], path, text }] };
}
