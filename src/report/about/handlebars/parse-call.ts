import type { Cursor } from "./cursor.ts";
import type { Argument, Call, ValuePath } from "./syntax.ts";

const LETTER = String.raw`[\w$:\u0080-\uffff-]`;
const KEY = String.raw`(?:${LETTER}+|\[[^\]]*\])`;
const KEYS = new RegExp(KEY, "g");
const PATH = new RegExp(String.raw`(?:this[./]|\./)?(@root[./])?(@)?((?:\.\.[./])*)(${KEY}(?:[./]${KEY})*)`, "y");
const PARTIAL_NAME = /[\w@/.\u0080-\uffff-]+|'[^']+'/y;
const NAMED = new RegExp(String.raw`(${LETTER}+)\s*=`, "y");
const ALIASES = new RegExp(String.raw`as\s*\|\s*(${LETTER}+)(?:\s+(${LETTER}+))?\s*\|`, "y");
const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const SCALAR = new RegExp(String.raw`${STRING}|(?:true|false|null|-?\d+(?:\.\d+)?(?:E-?\d+)?)(?!${LETTER})`, "y");
const SINGLE_QUOTED = /'((?:[^'\\]|\\.)*)'/y;
const JSON_PIECE = new RegExp(String.raw`([[{])|([\]}])|${STRING}|[^"[\]{}]+`, "y");
const MAX_NESTING = 100;

/** Parses a name with its arguments, as inside a tag or parentheses. */
export function parseCall(cursor: Cursor, depth = 0): Call {
  if (depth > MAX_NESTING) cursor.fail(`parentheses are nested more than ${MAX_NESTING} deep`);
  const callee = parseSubexpression(cursor, depth) ?? parsePath(cursor) ?? cursor.fail("expected a name");
  return withArguments(callee, cursor, depth);
}

/** The name of a partial may hold `/` and `.`, since it is a file's path. */
export function parsePartialCall(cursor: Cursor): Call {
  const text = cursor.take(PARTIAL_NAME)?.[0];
  if (text === undefined) return parseCall(cursor);
  return withArguments({ kind: "path", text, base: "context", levelsUp: 0, keys: [] }, cursor, 0);
}

function withArguments(callee: ValuePath | Call, cursor: Cursor, depth: number): Call {
  const positional: Argument[] = [];
  const named = new Map<string, Argument>();
  for (;;) {
    const aliases = cursor.take(ALIASES)?.slice(1).filter(Boolean);
    if (aliases) return { kind: "call", callee, positional, named, aliases };
    const name = cursor.take(NAMED)?.[1];
    const argument = parseLiteral(cursor) ?? parsePath(cursor) ?? parseSubexpression(cursor, depth);
    if (name !== undefined) named.set(name, argument ?? cursor.fail(`expected a value for '${name}'`));
    else if (argument) positional.push(argument);
    else return { kind: "call", callee, positional, named, aliases: [] };
  }
}

function parseSubexpression(cursor: Cursor, depth: number): Call | undefined {
  if (!cursor.take(/\(/y)) return undefined;
  const call = parseCall(cursor, depth + 1);
  cursor.expect(/\)/y, "`)`");
  return call;
}

function parsePath(cursor: Cursor): ValuePath | undefined {
  const [text, root, variable, ups = "", rest = ""] = cursor.take(PATH) ?? [];
  if (text === undefined) return undefined;
  const keys = (rest.match(KEYS) ?? []).map((key) => key.replace(/^\[|\]$/g, "")).filter((key) => key !== "this");
  const base = root ? "root" : variable ? "variable" : "context";
  return { kind: "path", text, base, levelsUp: ups.length / "../".length, keys };
}

/** Literals are JSON, with single quotes allowed around a string. */
function parseLiteral(cursor: Cursor): Argument | undefined {
  const quoted = cursor.take(SINGLE_QUOTED)?.[1]?.replaceAll("\\'", "'").replaceAll('"', '\\"');
  const start = cursor.offset;
  const json = quoted === undefined ? (cursor.take(SCALAR)?.[0] ?? takeBrackets(cursor)) : `"${quoted}"`;
  if (json === undefined) return undefined;
  try {
    return { kind: "literal", value: JSON.parse(json) };
  } catch {
    if (!json.startsWith("[")) cursor.fail("this is not a valid literal", start, cursor.offset);
    // `[odd name]` is a path.
    cursor.offset = start;
    return undefined;
  }
}

function takeBrackets(cursor: Cursor): string | undefined {
  const start = cursor.offset;
  if (!cursor.takeHere(/[[{]/y)) return undefined;
  for (let depth = 1; depth > 0; ) {
    const piece = cursor.takeHere(JSON_PIECE);
    if (!piece) break;
    depth += piece[1] ? 1 : piece[2] ? -1 : 0;
  }
  return cursor.file.text.slice(start, cursor.offset);
}
