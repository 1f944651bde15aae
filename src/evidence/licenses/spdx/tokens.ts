import type { Span } from "../../../base/place.ts";
import { kindOfId, respell } from "./ids.ts";

/** A dialect says which departures from the SPDX grammar an expression may make. */
export interface Dialect {
  readonly slashIsOr?: boolean;
  readonly deprecatedIds?: boolean;
  readonly plusOnGnuIds?: boolean;
  readonly informalNames?: boolean;
  readonly anyLetterCase?: boolean;
}

export interface SpdxToken {
  readonly kind: "license" | "reference" | "exception" | "AND" | "OR" | "WITH" | "(" | ")" | "+" | "unknown";
  /** An id has its listed spelling; any other text is as written. */
  readonly text: string;
  readonly span: Span;
}

const WORD = /[A-Za-z0-9.:-]+/y;
const BLANKS = /\s*/y;
const REFERENCE = /^(?:DocumentRef-[^:]*:)?(License|Addition)Ref-[^:]*$/;
const OPERATORS = ["AND", "OR", "WITH"] as const;

/** The tokens end at the first unknown one. */
export function tokenize(text: string, dialect: Dialect): SpdxToken[] {
  const tokens: SpdxToken[] = [];
  for (let offset = skipBlanks(text, 0); offset < text.length; ) {
    const token = tokenAt(text, offset, dialect);
    tokens.push(token);
    if (token.kind === "unknown") break;
    offset = skipBlanks(text, token.span.end);
  }
  return tokens;
}

function skipBlanks(text: string, offset: number): number {
  BLANKS.lastIndex = offset;
  BLANKS.test(text);
  return BLANKS.lastIndex;
}

function tokenAt(text: string, start: number, dialect: Dialect): SpdxToken {
  const token = (kind: SpdxToken["kind"], spelling: string, length = spelling.length): SpdxToken => ({
    kind,
    text: spelling,
    span: { start, end: start + length },
  });
  const first = text[start];
  if (first === "(" || first === ")" || first === "+") return token(first, first);
  if (first === "/" && dialect.slashIsOr) return token("OR", first);

  WORD.lastIndex = start;
  const word = WORD.exec(text)?.[0];
  if (word === undefined) return token("unknown", text.slice(start));

  const operator = OPERATORS.find((name) => name === word || name.toLowerCase() === word);
  if (operator) return token(operator, word);

  const id = dialect.anyLetterCase ? respell(word) : word;
  const kind = kindOfId(id);
  if (kind) return token(kind, id);

  const reference = REFERENCE.exec(word);
  if (reference) return token(reference[1] === "License" ? "reference" : "exception", word);

  const informal = dialect.informalNames ? informalNameAt(text, start) : undefined;
  return informal ? token("license", informal.id, informal.length) : token("unknown", word);
}

/** Old crates write these, in any case, in place of an id. The set is cargo-deny's, so that verdicts agree. */
const INFORMAL_NAMES: Readonly<Record<string, readonly string[]>> = {
  "AGPL-3.0": ["agpl", "agplv3"],
  "Apache-2.0": ["apache", "apache2", "apache-2", "apache 2.0", "asl2.0"],
  "BSD-2-Clause": ["bsd", "bsd-2clause", "bsd 2-clause", "simplified bsd license"],
  "BSD-3-Clause": ["bsd3"],
  "CC0-1.0": ["cc0"],
  "GPL-1.0-only": ["gpl-1.0"],
  "GPL-2.0-only": ["gpl", "gpl2", "gplv2", "gpl v2", "gpl-2.0", "gnu gpl v2"],
  "GPL-3.0-only": ["gpl3", "gplv3", "gpl v3", "gpl-3.0", "gnu gpl v3"],
  "LGPL-2.0-only": ["lgpl"],
  MIT: ["mit"],
  "MPL-2.0": ["mpl", "mpl2"],
  Zlib: ["zlib"],
};

/** Finds the longest informal name that starts at an offset. */
export function informalNameAt(text: string, offset: number): { id: string; length: number } | undefined {
  let found: { id: string; length: number } | undefined;
  for (const [id, names] of Object.entries(INFORMAL_NAMES)) {
    for (const name of names) {
      const fits = text.slice(offset, offset + name.length).toLowerCase() === name;
      if (fits && name.length > (found?.length ?? 0)) found = { id, length: name.length };
    }
  }
  return found;
}
