import type { Tokens } from "./tokens.ts";

export type Path = readonly string[];

/** A mention is a path as it is written in code or in an import. */
export interface Mention {
  readonly path: Path;
  /** This is the index of its last token. */
  readonly index: number;
  readonly isImport: boolean;
}

const MAX_SEGMENTS = 16;
/** One name may have this many, over all modules. */
const MAX_MEANINGS = 64;
const MAX_HEAD_TOKENS = 200;
const MAX_STEPS = 5_000_000;
const DEFINING_WORDS = ["mod", "struct", "enum", "trait", "fn"];
const SYSTEM_MODULES = ["std", "net", "process", "env", "libc"];
const LOCAL_ROOTS = ["crate", "self", "super"];

/**
 * Tells what the names in a crate stand for. A name means all that any import in any module makes of it, so a
 * re-export needs no following, and nothing is missed for want of a compiler.
 */
export class Names {
  /** This is set once a name had more meanings than were followed. */
  isCutShort = false;
  private readonly aliases = new Map<string, Map<string, Path>>();
  private readonly defined = new Set<string>();
  private readonly globs = new Set<string>();
  private readonly resolved = new Map<string, Path[]>();
  private readonly dependencies: ReadonlyMap<string, string>;
  private steps = 0;

  /** `dependencies` gives the package behind each name that the manifest brings in, both with underscores. */
  constructor(dependencies: ReadonlyMap<string, string>) {
    this.dependencies = dependencies;
  }

  /** Learns a file's imports and definitions, and lists its paths. All files are read before any path is resolved. */
  read(tokens: Tokens): Mention[] {
    const mentions: Mention[] = [];
    for (let index = 0; index < tokens.all.length; index++) {
      const word = tokens.text(index);
      if (tokens.name(index) === undefined) continue;
      if (
        (word === "use" && tokens.text(index + 1) !== "<") ||
        (word === "crate" && tokens.text(index - 1) === "extern")
      ) {
        index = this.readImport(tokens, index + 1, mentions);
      } else if (DEFINING_WORDS.includes(word)) index = this.readDefinition(tokens, index);
      else {
        const mention = pathAt(tokens, index);
        if (tokens.text(index - 3) === "type" && tokens.text(index - 1) === "=" && !isInImpl(tokens, index)) {
          this.alias(tokens.name(index - 2), mention.path);
        }
        mentions.push(mention);
        index = mention.index;
      }
    }
    return mentions;
  }

  /** Returns all that a path may mean, each from its package on. What no import explains stays as it is written. */
  resolve(path: Path): Path[] {
    const key = path.join("::");
    const meanings = this.steps > MAX_STEPS ? [path] : (this.resolved.get(key) ?? this.expand(path));
    this.resolved.set(key, meanings);
    this.steps += meanings.length;
    this.isCutShort ||= this.steps > MAX_STEPS;
    return meanings;
  }

  /** Tells whether `use module::*` stands anywhere. */
  importsAllOf(module: string): boolean {
    return this.globs.has(module);
  }

  private expand(written: Path): Path[] {
    const meanings: Path[] = [];
    // One module may import all of `std::process` while another has a `Command` of its own.
    const mayBeOfSystem = SYSTEM_MODULES.some((module) => this.globs.has(module));
    const pending = new Map([[written.join("::"), { path: written, used: [] as readonly string[] }]]);
    const follow = (path: Path, used: readonly string[]): void => {
      if (!pending.has(path.join("::"))) pending.set(path.join("::"), { path, used });
      this.steps++;
    };
    for (const { path, used } of pending.values()) {
      const [first = "", ...rest] = path;
      const aliases = used.includes(first) ? [] : [...(this.aliases.get(first)?.values() ?? [])];
      const isLocal = LOCAL_ROOTS.includes(first) || (this.defined.has(first) && first !== "std");
      const dependency = this.dependencies.get(first);
      if (dependency) meanings.push([dependency, ...rest]);
      else if (mayBeOfSystem || first === "std" || (!isLocal && aliases.length === 0)) meanings.push(path);
      if (isLocal && rest.length > 0) follow(rest, used);
      for (const alias of aliases) follow([...alias, ...rest], [...used, first]);
      if (pending.size <= MAX_MEANINGS * MAX_SEGMENTS) continue;
      this.isCutShort = true;
      break;
    }

    return meanings;
  }

  /** A function that is only declared, in an `extern` block, is the system's. */
  private readDefinition(tokens: Tokens, index: number): number {
    const name = tokens.name(index + 1);
    if (name === undefined) return index;
    const block = tokens.parent(index);
    const isForeign = tokens.text(block - 1) === "extern" || tokens.text(block - 2) === "extern";
    if (isForeign) this.alias(name, ["libc", name]);
    else if (tokens.text(index) !== "fn") this.defined.add(name);
    return index + 1;
  }

  /** Returns the index of its last token. */
  private readImport(tokens: Tokens, start: number, mentions: Mention[]): number {
    const prefixes: Path[] = [];
    let path: Path = [];
    for (let index = start; ; index++) {
      const [text, name] = [tokens.text(index), tokens.name(index)];
      if (text === "{") prefixes.push(path);
      else if (text === "}" && prefixes.length > 0) prefixes.pop();
      else if (text === ",") path = prefixes.at(-1) ?? [];
      else if (name !== undefined || text === "*") {
        path = extended(path, name ?? text);
        if (tokens.text(index + 1) !== "::") index = this.readLeaf(tokens, index, path, mentions);
      } else if (text !== "::" && text !== "$") return index - 1;
    }
  }

  private readLeaf(tokens: Tokens, index: number, path: Path, mentions: Mention[]): number {
    const isRenamed = tokens.text(index + 1) === "as";
    mentions.push({ path, index, isImport: true });
    if (path.at(-1) === "*") this.globs.add(path.at(-2) ?? "");
    else this.alias(isRenamed ? tokens.name(index + 2) : path.at(-1), path);
    return isRenamed ? index + 2 : index;
  }

  private alias(name: string | undefined, written: Path): void {
    const start = written.findIndex((segment) => !LOCAL_ROOTS.includes(segment));
    const path = start < 0 ? ["crate"] : written.slice(start);
    if (name === undefined || name === "_" || (path.length === 1 && path[0] === name)) return;
    const known = this.aliases.get(name) ?? new Map<string, Path>();
    if (known.size < MAX_MEANINGS) this.aliases.set(name, known.set(path.join("::"), path));
    else this.isCutShort = true;
  }
}

/** An associated type, such as `Output`, is no other name for its value. */
function isInImpl(tokens: Tokens, index: number): boolean {
  const block = tokens.parent(index);
  const head = tokens.all.slice(Math.max(0, block - MAX_HEAD_TOKENS), Math.max(0, block));
  const start = head.findLastIndex(({ text }) => text === "{" || text === "}" || text === "fn");
  return head[start]?.text !== "fn" && head.slice(start + 1).some(({ text }) => text === "impl");
}

/** In a group, `self` is the module before the group. */
function extended(path: Path, segment: string): Path {
  return segment === "self" && path.length > 0 ? path : [...path.slice(0, MAX_SEGMENTS), segment];
}

function pathAt(tokens: Tokens, start: number): Mention {
  const path = [tokens.name(start) ?? ""];
  let index = start;
  for (; path.length < MAX_SEGMENTS; index += 2) {
    // `<Type>::new` is `Type::new`.
    const skip =
      tokens.text(index + 1) === ">" && tokens.text(start - 1) === "<" && tokens.text(start - 2) !== "::" ? 1 : 0;
    const next = tokens.text(index + skip + 1) === "::" ? tokens.name(index + skip + 2) : undefined;
    if (next === undefined) break;
    path.push(next);
    index += skip;
  }
  return { path, index, isImport: false };
}
