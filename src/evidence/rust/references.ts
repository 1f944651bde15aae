import { posix } from "node:path";
import { afterVisibility, attributesAt, pathsIn } from "./attributes.ts";
import { innermost, type Range, type Tokens } from "./tokens.ts";

/** A scope tells where the modules of some code are looked for. Paths are relative to the package, with `/`. */
export interface LexicalScope {
  /** `#[path]` starts here. */
  readonly base: string;
  /** `mod name;` looks here. */
  readonly children: string;
}

export interface ReferenceTarget {
  readonly path: string;
  readonly scope: LexicalScope;
}

/** A reference is a place where code pulls in another file. */
export interface Reference {
  readonly kind: "code" | "data";
  /** Messages use this, as in "module `x`". */
  readonly title: string;
  /** The token `mod`, or the macro's name, stands here. */
  readonly index: number;
  /** It may mean any of these files, unless a build script writes the file or a macro works out its name. */
  readonly targets: readonly ReferenceTarget[] | "generated" | "computed";
}

const INCLUDES = ["include", "include_str", "include_bytes"];
const MAX_NESTING = 32;
const MAX_SCOPES = 16;
const MAX_PATH_LENGTH = 1024;
/** They stand for the directories that Cargo names in variables. No path holds a zero. */
const [PACKAGE, OUTPUT] = ["\0package", "\0output"];

/** A crate's root, a `mod.rs` and a file that is named by its path keep their modules beside them. */
export function targetAt(path: string): ReferenceTarget {
  const directory = posix.dirname(path);
  return { path, scope: { base: directory, children: directory } };
}

interface Frame {
  readonly end: number;
  /** The list is empty where they cannot be told. */
  readonly scopes: readonly LexicalScope[];
}

/** A macro that declares modules is most likely used in its own file or in the crate's `root`. */
export function* referencesIn(tokens: Tokens, file: ReferenceTarget, root: ReferenceTarget): Iterable<Reference> {
  const frames: Frame[] = [{ end: tokens.all.length, scopes: [file.scope] }];
  const attributed = attributesOfModules(tokens);
  for (let index = 0; index < tokens.all.length; index++) {
    const scopes = innermost(frames, index)?.scopes ?? [];
    const text = tokens.text(index);
    const found = text === "mod" ? moduleAt(tokens, index, attributed.get(index) ?? [], scopes) : undefined;
    if (found && "scopes" in found) frames.push(found);
    else if (found) yield found;
    else if (text === "macro_rules" && tokens.opens(index + 3)) {
      frames.push({ end: tokens.after(index + 3), scopes: [...new Set([...scopes, root.scope])] });
    } else if (tokens.isMacroCall(index) && INCLUDES.includes(tokens.name(index) ?? "")) {
      yield includeAt(tokens, index, file.path);
    } else if (tokens.name(index) === "include" && tokens.text(index + 1) === "as" && isImported(tokens, index)) {
      yield { kind: "code", title: "a renamed `include!`", index, targets: "computed" };
    }
  }
}

function isImported(tokens: Tokens, index: number): boolean {
  return (
    ["use", "::"].includes(tokens.text(index - 1)) || ["use", "::"].includes(tokens.text(tokens.parent(index) - 1))
  );
}

/** The keys are the indices of the tokens `mod`. */
function attributesOfModules(tokens: Tokens): Map<number, readonly Range[]> {
  const found = new Map<number, readonly Range[]>();
  for (let index = 0; index < tokens.all.length; index++) {
    if (tokens.text(index) !== "#") continue;
    const { attributes, end } = attributesAt(tokens, index);
    const item = afterVisibility(tokens, end);
    if (tokens.text(item) === "mod") found.set(item, attributes);
    index = Math.max(index, end - 1);
  }
  return found;
}

function moduleAt(
  tokens: Tokens,
  index: number,
  attributes: readonly Range[],
  scopes: readonly LexicalScope[],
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

/** Returns the value of a string, or of `concat!` and `env!` over such. */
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
