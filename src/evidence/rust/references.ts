import { posix } from "node:path";
import { afterVisibility, attributesAt, pathsIn } from "./attributes.ts";
import type { Range, Tokens } from "./tokens.ts";

/** Where the modules of some code are looked for. Paths are relative to the package, with `/`. */
export interface Scope {
  /** Where `#[path]` starts. */
  readonly base: string;
  /** Where `mod name;` looks. */
  readonly children: string;
}

export interface Target {
  readonly path: string;
  readonly scope: Scope;
}

/** A place where code pulls in another file. */
export interface Reference {
  readonly kind: "code" | "data";
  /** For messages, as in "module `x`". */
  readonly title: string;
  /** Of the token `mod`, or the macro's name. */
  readonly index: number;
  /** The files that it may mean; or that a build script writes the file, or that a macro works out its name. */
  readonly targets: readonly Target[] | "generated" | "computed";
}

const INCLUDES = ["include", "include_str", "include_bytes"];
const MAX_NESTING = 32;
const MAX_SCOPES = 16;
const MAX_PATH_LENGTH = 1024;
/** They stand for the directories that Cargo names in variables. No path holds a zero. */
const [PACKAGE, OUTPUT] = ["\0package", "\0output"];

/** A crate's root, a `mod.rs` and a file that is named by its path keep their modules beside them. */
export function targetAt(path: string): Target {
  const directory = posix.dirname(path);
  return { path, scope: { base: directory, children: directory } };
}

interface Frame {
  readonly end: number;
  /** Empty where they cannot be told. */
  readonly scopes: readonly Scope[];
}

/** `root` is where the crate begins, which is the likeliest other place for a macro that declares modules to be used. */
export function referencesIn(tokens: Tokens, file: Target, root: Target): Reference[] {
  const references: Reference[] = [];
  const frames: Frame[] = [{ end: tokens.all.length, scopes: [file.scope] }];
  let attributes: readonly Range[] = [];
  let attributed = -1;
  for (let index = 0; index < tokens.all.length; index++) {
    while ((frames.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= index) frames.pop();
    const scopes = frames.at(-1)?.scopes ?? [];
    const text = tokens.text(index);
    if (text === "#" && index > attributed) {
      const row = attributesAt(tokens, index);
      [attributes, attributed] = [row.attributes, afterVisibility(tokens, row.end)];
    } else if (text === "macro_rules" && tokens.opens(index + 3)) {
      frames.push({ end: tokens.after(index + 3), scopes: [...new Set([...scopes, root.scope])] });
    } else if (text === "mod") {
      const found = moduleAt(tokens, index, index === attributed ? attributes : [], scopes);
      if (found && "scopes" in found) frames.push(found);
      else if (found) references.push(found);
    } else if (tokens.isMacroCall(index) && INCLUDES.includes(tokens.name(index) ?? "")) {
      references.push(includeAt(tokens, index, file.path));
    }
  }
  return references;
}

function moduleAt(
  tokens: Tokens,
  index: number,
  attributes: readonly Range[],
  scopes: readonly Scope[],
): Reference | Frame | undefined {
  const isVariable = tokens.text(index + 1) === "$";
  const next = index + (isVariable ? 3 : 2);
  const name = tokens.name(next - 1);
  if (name === undefined || ![";", "{"].includes(tokens.text(next))) return undefined;
  const { paths, isCertain } = pathsIn(tokens, attributes);
  const written = paths.flatMap((range) => constantText(tokens, range) ?? []);
  const isKnown =
    written.length === paths.length &&
    (isCertain || !isVariable) &&
    scopes.length * paths.length <= MAX_SCOPES &&
    scopes.length <= MAX_SCOPES;
  const from = isKnown ? scopes.filter(({ children }) => children.length <= MAX_PATH_LENGTH) : [];
  const named = from.flatMap(({ base }) => written.map((path) => joined(base, path)));
  const usual = isCertain ? [] : from.map(({ children }) => posix.join(children, name));
  if (tokens.text(next) === "{") {
    return { end: tokens.after(next), scopes: [...named, ...usual].map((base) => ({ base, children: base })) };
  }
  const targets = [
    ...named.map(targetAt),
    ...usual.flatMap((stem) => [
      { path: `${stem}.rs`, scope: { base: posix.dirname(stem), children: stem } },
      targetAt(`${stem}/mod.rs`),
    ]),
  ];
  const title = `module \`${isVariable ? "$" : ""}${name.slice(0, 100)}\``;
  return { kind: "code", title, index, targets: targets.length > 0 ? targets : "computed" };
}

function includeAt(tokens: Tokens, index: number, file: string): Reference {
  const name = tokens.name(index);
  const [argument] = tokens.items(index + 2);
  const path = argument && constantText(tokens, argument);
  const reference = { kind: name === "include" ? "code" : "data", title: `\`${name}!\``, index } as const;
  if (path?.startsWith(OUTPUT)) return { ...reference, targets: "generated" };
  if (path === undefined || path.includes("\0", 1)) return { ...reference, targets: "computed" };
  const isFromPackage = path.startsWith(PACKAGE);
  const target = isFromPackage ? joined(".", `.${path.slice(PACKAGE.length)}`) : joined(posix.dirname(file), path);
  return { ...reference, targets: [targetAt(target)] };
}

/** An absolute path stays absolute. */
export function joined(directory: string, written: string): string {
  const path = written.replaceAll("\\", "/");
  return /^(?:\/|[a-z]:)/i.test(path) ? path : posix.join(directory, path);
}

/** The value of a string, or of `concat!` and `env!` over such. */
export function constantText(tokens: Tokens, range: Range, depth = 0): string | undefined {
  let { start } = range;
  const token = tokens.all[start];
  if (range.end === start + 1) return token?.kind === "string" ? token.value : undefined;
  while (start < range.end && (tokens.text(start) === "::" || tokens.text(start + 1) === "::")) start++;
  if (!tokens.isMacroCall(start) || tokens.after(start + 2) !== range.end || depth > MAX_NESTING) return undefined;
  const name = tokens.name(start);
  if (name !== "concat" && name !== "env") return undefined;
  const parts = tokens.items(start + 2).map((part) => constantText(tokens, part, depth + 1));
  if (name === "concat") return parts.includes(undefined) ? undefined : parts.join("");
  return parts[0] === "CARGO_MANIFEST_DIR" ? PACKAGE : parts[0] === "OUT_DIR" ? OUTPUT : undefined;
}
