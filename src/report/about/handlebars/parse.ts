import type { TextFile } from "../../../base/place.ts";
import { Cursor } from "./cursor.ts";
import type { Call, Statement, Template } from "./syntax.ts";
import { type PlacedTag, readPieces } from "./whitespace.ts";

const MAX_NESTING = 200;

interface Parser {
  readonly cursor: Cursor;
  readonly pieces: Iterator<string | PlacedTag>;
}

/** A run holds statements, and the `{{else}}` or closing tag that ended them. */
interface Run {
  readonly template: Template;
  readonly end: (PlacedTag & { readonly role: "else" | "close" }) | undefined;
}

export function parseTemplate(file: TextFile): Template {
  const cursor = new Cursor(file);
  const { template, end } = parseRun({ cursor, pieces: readPieces(cursor).values() }, 0);
  if (end) cursor.fail("no block is open here", end.span.start, end.span.end);
  return template;
}

function parseRun(parser: Parser, depth: number): Run {
  const template: (string | Statement)[] = [];
  for (let next = parser.pieces.next(); !next.done; next = parser.pieces.next()) {
    const piece = next.value;
    if (typeof piece === "string") template.push(piece);
    else if (piece.role === "else" || piece.role === "close") return { template, end: piece };
    else if (piece.role !== "comment") {
      const head = statement(parser, piece, piece.kind, piece.call);
      template.push(piece.role === "single" ? head : parseBlock(parser, head, head, depth + 1));
    }
  }
  return { template, end: undefined };
}

/** `{{else if x}}` starts a block of its own, which the closing tag of `outermost` ends. */
function parseBlock(parser: Parser, head: Statement, outermost: Statement, depth: number): Statement {
  const { start, end: headEnd } = outermost.place.span;
  if (depth > MAX_NESTING) parser.cursor.fail(`blocks are nested more than ${MAX_NESTING} deep`, start, headEnd);
  const { template: body, end } = parseRun(parser, depth);
  const hasElse = end?.role === "else" && head.kind === "block";
  if (hasElse && end.call) {
    return {
      ...head,
      body,
      otherwise: [parseBlock(parser, statement(parser, end, "block", end.call), outermost, depth + 1)],
    };
  }
  const rest = hasElse ? parseRun(parser, depth) : undefined;
  const closing = rest ? rest.end : end;
  const name = outermost.call.callee.kind === "path" ? outermost.call.callee.text : "";
  if (!closing) return parser.cursor.fail(`this block has no {{/${name}}}`, start, headEnd);
  const closes = closing.role === "close" && (closing.name === name || (closing.name === "" && head.kind !== "block"));
  if (!closes) parser.cursor.fail(`expected {{/${name}}}`, closing.span.start, closing.span.end);
  return { ...head, body, otherwise: rest?.template };
}

function statement({ cursor }: Parser, tag: PlacedTag, kind: Statement["kind"], call: Call): Statement {
  const indent = kind === "partial" && tag.role === "single" ? tag.indent : "";
  return { kind, call, place: { file: cursor.file, span: tag.span }, isAlone: tag.isAlone, indent };
}
