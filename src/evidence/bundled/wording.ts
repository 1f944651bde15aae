import { isListedLicense } from "../licenses/spdx/ids.ts";

/** A notice names a license in one of these ways. What a pattern captures takes the place of the `*`. */
const NAMES: readonly (readonly [pattern: RegExp, id: string])[] = [
  [/\bApache(?: Software)?(?: License)?,?[ -]\(?(?:Version |v)?(2|1\.1)/gi, "Apache-*"],
  [/\b(?:Mozilla Public License|MPL),?[ -]\(?(?:Version |v\.? ?)?(\d(?:\.\d)?)/gi, "MPL-*"],
  [/\b(?:Eclipse Public License|EPL),?[ -]+(?:Version |v\.? ?)?(\d(?:\.\d)?)/gi, "EPL-*"],
  [/\b(?:European Union Public Licen[sc]e|EUPL),?[ -]+\(?(?:Version |v\.? ?)?(1\.\d)/gi, "EUPL-*"],
  [/\bCreative Commons Attribution[ -]Share ?Alike (\d\.\d)/gi, "CC-BY-SA-*"],
  [/\bCreative Commons Attribution[ -]Non-?Commercial (\d\.\d)/gi, "CC-BY-NC-*"],
  [/\bCommon Development and Distribution License\b/gi, "CDDL-1.0"],
  [/\bBoost Software License\b/gi, "BSL-1.0"],
  [/\bBusiness Source License\b/gi, "BUSL-1.1"],
  [/\bServer Side Public License\b/gi, "SSPL-1.0"],
  [/\bOpen Font Licen[sc]e\b|\bsil\.org\/OFL\b/gi, "OFL-1.1"],
  [/\bUbuntu Font Licen[sc]e\b/gi, "Ubuntu-font-1.0"],
  [/\bUniversity of Illinois(?:\/NCSA)? Open Source\b/gi, "NCSA"],
  [/\bOpenSSL licen[sc]e/gi, "OpenSSL"],
  [/\b(?:Simplified BSD|FreeBSD) licen[sc]e/gi, "BSD-2-Clause"],
  [/\b(?:New|Modified|Revised) BSD licen[sc]e/gi, "BSD-3-Clause"],
  [/\bFreeType (?:project )?licen[sc]e/gi, "FTL"],
  [/\bMIT\b(?!-0|-CMU|\.edu)/g, "MIT"],
  [/\bISC\b/g, "ISC"],
  [/\bzlib licen[sc]e/gi, "Zlib"],
  [/\bCC0\b/g, "CC0-1.0"],
  [/\bUnlicense\b/g, "Unlicense"],
  [/\bCC[ -](BY(?:-(?:NC|SA|ND)){0,2}[ -]\d\.\d)/g, "CC-*"],
  [/\bBSD[ -]([234])[ -]Clause|\b([234])[ -]Clause BSD/gi, "BSD-*-Clause"],
];

const GNU = /\b(?:(Lesser|Library|Affero) (?:GNU )?)?General Public Licen[sc]e|\b(?:GNU )?([AL])?GPL(?=v?\d|\b)/gi;
const GNU_VERSION = /^[^.]{0,100}?(?:\bversion |\bv\.? ?|^[v -]?)(\d(?:\.\d)?)(\+|-or-later)?/i;
const GRANT =
  /@licen[sc]e\b|\b(?:(?:(?:re)?licen[sc]ed|released|distributed|available|provided|published|covered)(?: \w+){0,3} under|under the terms of|subject to the terms of|governed by|licen[sc]e: |(?:it|file|software|code) (?:is )?under (?:the )?(?:GNU|[AL]?GPL))/i;
const CHOICE =
  /\b(?:at your (?:option|choice|discretion)(?![),]* (?:any|a) later)|(?:dual|tri)(?:ly)?[- ]?licen[sc]|alternatively\b|also available under|under both\b|permission to use under\b|either of\b|under either\b|your choice of|you may (?:choose|select)|choice of (?:one of )?(?:two|three))|\blicen[sc]e,? or (?:under )?the\b/i;
const EXCEPTIONS: readonly (readonly [family: string, pattern: RegExp, id: string])[] = [
  ["Apache-2.0", /LLVM Exception/i, "LLVM-exception"],
  ["GPL-", /if you create a document which uses this font|font ?(?:embedding )?exception/i, "Font-exception-2.0"],
  ["GPL-2", /unlimited permission to link the compiled version/i, "GCC-exception-2.0"],
  ["GPL-3", /GCC Runtime Library Exception/i, "GCC-exception-3.1"],
  ["GPL-", /link this library with independent modules|Classpath"? exception/i, "Classpath-exception-2.0"],
];
/** A generated parser may be passed on under any terms. */
const PARSER_SKELETON = /contains part or all of the Bison parser skeleton/i;
/** "May not be relicensed" and "can be relicensed" tell of nothing that has happened. */
const RELICENSED = /(?<!\b(?:be|not|never|if|unless) (?:\w+ )?)\brelicen[sc]ed\b(?: from .{0,80}? (?=to ))?/i;
const ALTERNATIVE = /\bor\b(?!,? (?:\(?at\b|any|a later|later|newer|higher|modify))|\/(?=MIT|Apache)/i;
const SENTENCE_END = /\.\s+(?=[A-Z])/;

/** Notices often leave out the `.0` of a version. */
function dotted(version: string): string {
  return /(?:^|-)\d$/.test(version) ? `${version}.0` : version;
}

export function asProse(text: string): string {
  return text.replace(/\s+/g, " ");
}

export function offersChoice(prose: string): boolean {
  return CHOICE.test(prose);
}

/** Tells whether a notice lists licenses with an "or" between them. */
export function listsAlternatives(prose: string): boolean {
  return prose.split(SENTENCE_END).some((sentence) => {
    const parts = sentence.split(ALTERNATIVE);
    return parts.filter((part) => namedLicenses(part).length > 0).length > 1;
  });
}

/** Returns the licenses that take the place of a notice's own, if any do. Relicensed code keeps its old header. */
export function supersedingLicenses(prose: string): string[] | undefined {
  if (PARSER_SKELETON.test(prose)) return [];
  const match = RELICENSED.exec(prose);
  if (!match) return undefined;
  const rest = prose.slice(match.index + match[0].length);
  const [sentence = ""] = rest.split(SENTENCE_END, 1);
  const [, target = ""] = /\b(?:under|to|as) (.*)/i.exec(sentence) ?? [];
  const named = namedLicenses(target);
  return named.length > 0 ? named : grantedLicenses(rest.slice(sentence.length));
}

/** Returns the licenses that follow words such as "licensed under". */
export function grantedLicenses(prose: string): string[] {
  const own = prose.replace(/\brest of [^.]{0,200}|\bhttps?:\S+/gi, "");
  const start = own.search(GRANT);
  return start < 0 ? [] : namedLicenses(own.slice(start));
}

/** Returns the licenses that a short notice names, but none that it rules out. */
export function namedLicenses(written: string): string[] {
  const prose = written.replace(/\bnot (?:\w+ )?under [^.]{0,100}/gi, "");
  const ids = NAMES.flatMap(([pattern, id]) =>
    [...prose.matchAll(pattern)].map(([, one, other]) =>
      dotted(id.replace("*", (one ?? other ?? "").replace(" ", "-"))),
    ),
  );
  return [...new Set([...ids, ...gnuLicenses(prose)])].filter(isListedLicense);
}

/** A notice repeats the license's name without its version. One that never gives a version allows any. */
function gnuLicenses(prose: string): string[] {
  const mentions = [...prose.matchAll(GNU)].map((match) => {
    const word = (match[1] ?? match[2] ?? "").charAt(0).toUpperCase();
    const after = prose.slice(match.index + match[0].length, match.index + 300);
    const before = /version (\d(?:\.\d)?) of the (?:GNU )?$/i.exec(
      prose.slice(Math.max(0, match.index - 30), match.index),
    );
    const [, version, plus] = before ?? GNU_VERSION.exec(after) ?? [];
    const isOrLater = plus !== undefined || /\b(?:any|a|or) later\b/i.test(after);
    const family = `${word}GPL`;
    return { family, id: version && `${family}-${dotted(version)}-${isOrLater ? "or-later" : "only"}` };
  });
  const versioned = mentions.flatMap(({ id }) => (id && isListedLicense(id) ? id : []));
  const family = mentions[0]?.family;
  if (versioned.length > 0 || family === undefined) return versioned;
  return [`${family}-${family === "AGPL" ? "3.0" : family === "LGPL" ? "2.0" : "1.0"}-or-later`];
}

/** The SPDX list has ids for single copies of the BSD texts, whose terms are the usual ones, and for OpenSSL's halves. */
export function usualId(id: string): string {
  if (id === "OpenSSL-standalone" || id === "SSLeay-standalone") return "OpenSSL";
  return id.replace(/^(BSD-\d-Clause)-(?:HP|Tso|FreeBSD|NetBSD|Views|Darwin|first-lines|pkgconf-disclaimer)$/, "$1");
}

/** Adds the exception that the text grants with the license, if any. */
export function withException(id: string, prose: string): string {
  const found = EXCEPTIONS.find(([family, pattern]) => id.startsWith(family) && pattern.test(prose));
  return found ? `${id} WITH ${found[2]}` : id;
}
