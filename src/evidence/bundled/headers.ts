import { decodeText } from "../../base/files/decode.ts";
import { memoized } from "../../base/memoize.ts";
import { copyrightsIn } from "../licenses/copyright.ts";
import { detectLicense } from "../licenses/spdx/detection/detect.ts";
import { findLicenseSections } from "../licenses/spdx/detection/sections.ts";
import { isProblem, LAX, parseExpression } from "../licenses/spdx/expression.ts";
import { formatClause, formatTerm } from "../licenses/spdx/format.ts";
import { isDeprecated, isGnu } from "../licenses/spdx/ids.ts";
import { commentsIn, HEAD_BYTES, laterPassages } from "./comments.ts";
import { type LicenseStatement, UNKNOWN_LICENSE } from "./facts.ts";
import { expressionOf, isCopyleftOnly, joinLicenses, sharesLicense } from "./terms.ts";
import {
  asProse,
  grantedLicenses,
  listsAlternatives,
  namedLicenses,
  offersChoice,
  supersedingLicenses,
  usualId,
  withException,
} from "./wording.ts";

export interface Header extends LicenseStatement {
  /** It speaks of a "BSD-style" license and leaves the rest to a license file. */
  readonly isVague?: boolean | undefined;
  /** It speaks of an exception, whose text a license file may have. */
  readonly hasException?: boolean;
  /** This license is named above the text of an older one, as a project does with code that it has adopted. */
  readonly topmost?: string | undefined;
}

/** A text counts as a license's from this score on. */
export const THRESHOLD = 0.8;

const LEGAL_WORDS = /icen[sc]e|ICEN[SC]E|[GMU]PL|ermission (?:is|to) |edistribution and use|without any express/;
const COPYLEFT_WORDS = /Public\s+Licen|GPL|MPL|EUPL/;
const TAG = /^\W*SPDX-License-Identifier:[ \t]*(.{1,300})/gim;
/** The licenses that are short enough to stand in a header begin like this. */
const OPENING =
  /Permission\W+(?:is\W+(?:hereby\W+)?granted|to\W+use)|Redistribution\W+and\W+use|This\W+(?:software|code)\W+is\W+provided\W+as.is|This is free and unencumbered/i;
/** Sun's notice in the mathematics that many libraries share is shorter than the detector's samples of it. */
const SUN_NOTICE = /this software is freely granted, provided that this notice is preserved/;

const OF_THIS_FILE =
  /^(?:licen[sc]ed|released|distributed) under|\bthis (?:file|module|code|program|library|source)\b/im;

/** Thousands of files may carry the same notice, or the same text below different copyright lines. */
export const readTag: (written: string) => string | undefined = memoized(parseTag);
export const readNotice: (text: string) => Notice | undefined = memoized(parseNotice);
const quotationsIn = memoized((text: string) => licensesIn(text).map(usualId));

/** Reads what a source file says of its terms. Below its start, only copyleft is looked for. */
export function readSourceTerms(path: string, source: Buffer): Header | undefined {
  let header = readHeader(path, source.subarray(0, HEAD_BYTES));
  for (const passage of laterPassages(source)) {
    const later = readHeader(path, passage);
    if (!later || !addsCopyleft(later, header)) continue;
    header = !header || header.isVague ? later : together(header, later);
  }
  return header;
}

function addsCopyleft({ license }: Pick<Header, "license">, known: Pick<Header, "license"> | undefined): boolean {
  const expression = expressionOf(license);
  return isCopyleftOnly(expression) && !(known && sharesLicense(expressionOf(known.license), expression));
}

function together(first: Header, later: Header): Header {
  return {
    ...first,
    license: joinLicenses([first.license, later.license], "AND"),
    copyrights: [...first.copyrights, ...later.copyrights],
    topmost: undefined,
  };
}

/** A tag outweighs prose, except for a copyleft notice that it does not mention. */
function readHeader(path: string, head: Buffer): Header | undefined {
  const isWide = head[0] === 0xff || head[0] === 0xfe;
  if (!isWide && !LEGAL_WORDS.test(head.toString("latin1"))) return undefined;
  // The cut may have split a character.
  const source = decodeText(isWide ? head : head.subarray(0, head.lastIndexOf(0x0a) + 1 || head.length));
  const all = commentsIn(source, [...source.matchAll(new RegExp(LEGAL_WORDS, "g"))].at(-1)?.index ?? 0);
  const comments = all.filter(({ text }) => LEGAL_WORDS.test(text));
  const tags = comments.flatMap(({ text }) => [...text.matchAll(TAG)].flatMap(([, tag = ""]) => readTag(tag) ?? []));
  const copyrights = all.flatMap(({ text }) => (/copyright|©|\(c\)/i.test(text) ? copyrightsIn(text) : []));
  const mayCount = tags.length > 0 ? comments.filter(({ text }) => COPYLEFT_WORDS.test(text)) : comments;
  const found = mayCount.flatMap(({ text, isDocumentation }) => {
    const notice = readNotice(text);
    // Documentation also tells of other projects and their licenses.
    const isRemark = isDocumentation && notice?.quoted.length === 0 && !OF_THIS_FILE.test(text);
    return notice && !isRemark ? { ...notice, text } : [];
  });
  if (tags.length > 0) {
    const tagged = { license: joinLicenses(tags, "AND") };
    const besides = found.filter((notice) => addsCopyleft(notice, tagged)).map(({ license }) => license);
    return { license: joinLicenses([...tags, ...besides], "AND"), kind: "tag", path, copyrights, texts: [] };
  }
  const precise = found.filter(({ isVague }) => !isVague);
  const [first, ...later] = precise.length > 0 ? precise : found;
  if (!first) return undefined;
  const counted = [first, ...later];
  const isChoice = later.some(({ text }) => /also available under|permission to use under/i.test(asProse(text)));
  return {
    license: joinLicenses(
      counted.map(({ license }) => license),
      isChoice ? "OR" : "AND",
    ),
    kind: "header",
    path,
    copyrights,
    texts: counted.flatMap(({ quoted, text }) => (quoted.length > 0 ? { ids: quoted, path, text } : [])),
    isVague: first.isVague,
    hasException: counted.some(({ text }) => /\bwith an? [\w ]{0,30}exception/i.test(asProse(text))),
    topmost:
      first.topmost ?? (later.length > 0 && later.every(({ quoted }) => quoted.length > 0) ? first.license : undefined),
  };
}

/** A placeholder in a template is no tag. */
function parseTag(written: string): string | undefined {
  const text = written.replace(/\s*(?:\*\/|-->|\]\]>|\\n|["']).*$/, "").replace(/[\s.,;*]+$/, "");
  if (!/^\(*\w/.test(text)) return undefined;
  const expression = parseExpression(text, { ...LAX, anyLetterCase: true });
  if (!isProblem(expression)) {
    return formatClause(expression.root, (term) => formatTerm({ ...term, id: currentId(term.id) }));
  }
  const named = namedLicenses(text);
  return named.length === 1 && !/\s(?:and|or)\s/i.test(text) ? named[0] : UNKNOWN_LICENSE;
}

/** A policy must name a GNU id exactly, and would not name one that is deprecated. */
export function currentId(id: string): string {
  return isDeprecated(id) && isGnu(id) && /\d$/.test(id) ? `${id}-only` : id;
}

interface Notice {
  readonly license: string;
  /** The notice holds the whole text of these licenses. */
  readonly quoted: readonly string[];
  readonly isVague?: boolean;
  readonly topmost?: string | undefined;
}

function parseNotice(text: string): Notice | undefined {
  const prose = asProse(text);
  const current = supersedingLicenses(prose);
  if (current?.length === 0) return undefined;
  if (current)
    return {
      license: joinLicenses(current, offersChoice(prose) || listsAlternatives(prose) ? "OR" : "AND"),
      quoted: [],
    };
  const quoted = SUN_NOTICE.test(prose) ? ["SunPro"] : quotedLicenses(text);
  const granted = grantedLicenses(prose);
  const isChoice = offersChoice(prose);
  // A text that follows its name is that license, even if the detector knows a closer variant.
  const named = quoted.length > 0 && !isChoice ? granted.filter(isTooLongToQuote) : granted;
  const ids = [...quoted, ...named].map((id) => withException(id, prose));
  const isVague = /\bBSD[- ](?:style |like )?licen[sc]e/i.test(prose) && !ids.some((id) => id.includes("BSD"));
  if (isVague && (isChoice || (ids.length === 0 && /\b(?:governed by|under)\b/.test(prose)))) {
    return { license: joinLicenses(["BSD-3-Clause", ...ids], "OR"), quoted, isVague };
  }
  if (ids.length === 0) return undefined;
  const isListWithOr = quoted.length === 0 && ids.length > 1 && listsAlternatives(prose);
  const [above, ...others] = grantedLicenses(asProse(text.slice(0, Math.max(0, text.search(OPENING)))));
  const topmost = others.length === 0 && named.length === 1 ? above : undefined;
  return { license: joinLicenses(ids, isChoice || isListWithOr ? "OR" : "AND"), quoted, topmost };
}

function isTooLongToQuote(id: string): boolean {
  return isGnu(id) || id.startsWith("Apache") || id.startsWith("MPL");
}

function quotedLicenses(comment: string): readonly string[] {
  const start = comment.search(OPENING);
  return start < 0 ? [] : quotationsIn(`\n${comment.slice(start)}`);
}

const CLOSE_SCORE = 0.9;

function licensesIn(text: string): string[] {
  const whole = detectLicense(text);
  if (whole && whole.score >= CLOSE_SCORE && !whole.isHeader) return [whole.id];
  const sections = findLicenseSections(text, THRESHOLD).filter(({ isHeader }) => !isHeader);
  if (sections.length > 0) return sections.map(({ id }) => id);
  return whole && whole.score >= THRESHOLD && !whole.isHeader ? [whole.id] : [];
}
