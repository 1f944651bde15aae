import type { Span } from "../../../base/place.ts";
import { kindOfId, respell } from "./ids.ts";
import { informalNameAt } from "./informal-names.ts";

/** Which departures from the SPDX grammar an expression may make. */
export interface Dialect {
  readonly slashIsOr?: boolean;
  readonly deprecatedIds?: boolean;
  readonly plusOnGnuIds?: boolean;
  readonly informalNames?: boolean;
  readonly anyLetterCase?: boolean;
}

export interface Token {
  readonly kind: "license" | "reference" | "exception" | "AND" | "OR" | "WITH" | "(" | ")" | "+" | "unknown";
  /** An id in its listed spelling; otherwise as written. */
  readonly text: string;
  readonly span: Span;
}

const WORD = /[A-Za-z0-9.:-]+/y;
const BLANKS = /\s*/y;
const REFERENCE = /^(?:DocumentRef-[^:]*:)?(License|Addition)Ref-[^:]*$/;
const OPERATORS = ["AND", "OR", "WITH"] as const;

/** Ends at the first unknown token. */
export function tokenize(text: string, dialect: Dialect): Token[] {
  const tokens: Token[] = [];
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

function tokenAt(text: string, start: number, dialect: Dialect): Token {
  const token = (kind: Token["kind"], spelling: string, length = spelling.length): Token => ({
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
