import { isUtf8 } from "node:buffer";
import { isSafeRelativePath } from "../../base/files/paths.ts";
import { withoutTests } from "./attributes.ts";
import { type FileFinder, MAX_SOURCE_BYTES, type Unread } from "./file-finder.ts";
import { joined, type Reference, type ReferenceTarget, referencesIn, targetAt } from "./references.ts";
import { tokenize } from "./tokenize.ts";
import type { Tokens } from "./tokens.ts";

export interface SourceFile {
  readonly path: string;
  readonly text: string;
  /** Tests are left out, and so is the code that `quote!` only writes out. */
  readonly tokens: Tokens;
  /** This names the file that each `include_str!` and `include_bytes!` means, by the index of the macro's name. */
  readonly data: ReadonlyMap<number, string>;
}

export interface Walk {
  readonly sources: readonly SourceFile[];
  readonly unread: readonly Unread[];
}

const MAX_TOTAL_BYTES = 64 * 1024 * 1024;
const MAX_TOKENS = 4_000_000;
const MAX_REFERENCES = 20_000;
const QUOTING_MACROS = ["quote", "quote_spanned", "parse_quote", "parse_quote_spanned"];

/** Reads a target from its root file on, under every `cfg` but that of tests. */
export function walkFrom(finder: FileFinder, root: string): Walk {
  const start = targetAt(joined(".", root));
  const walk = new Walker(finder, start, QUOTING_MACROS).run();
  // A crate's own macro of such a name may well run what it is given.
  const own = QUOTING_MACROS.filter((name) => walk.sources.some(({ tokens }) => definesMacro(tokens, name)));
  const quoting = QUOTING_MACROS.filter((name) => !own.includes(name));
  return own.length === 0 ? walk : new Walker(finder, start, quoting).run();
}

function definesMacro(tokens: Tokens, name: string): boolean {
  return tokens.all.some(({ value }, index) => value === name && tokens.text(index - 2) === "macro_rules");
}

class Walker {
  private readonly finder: FileFinder;
  private readonly root: ReferenceTarget;
  private readonly quoting: readonly string[];
  private readonly sources = new Map<string, SourceFile>();
  private readonly unread: Unread[] = [];
  /** One file can be two modules, each with children of its own. */
  private readonly pending = new Map<string, ReferenceTarget>();
  private readonly left = { bytes: MAX_TOTAL_BYTES, tokens: MAX_TOKENS, references: MAX_REFERENCES };

  constructor(finder: FileFinder, root: ReferenceTarget, quoting: readonly string[]) {
    this.finder = finder;
    this.root = root;
    this.quoting = quoting;
  }

  run(): Walk {
    const roots = this.existing([this.root]);
    if (roots.length === 0) this.unread.push({ cause: "missing", path: this.root.path, reason: "it is missing" });
    this.enqueue(roots);
    for (const target of this.pending.values()) {
      this.visit(target);
      if (Object.values(this.left).every((amount) => amount >= 0)) continue;
      this.unread.push({ cause: "too-large", path: this.root.path, reason: "it pulls in more code than the limit" });
      break;
    }
    return { sources: [...this.sources.values()], unread: this.unread };
  }

  private visit(target: ReferenceTarget): void {
    const { path } = target;
    const text = this.textOf(path);
    if (text === undefined) return;
    const tokens = this.tokensOf(path, text);
    const data = new Map<number, string>();
    this.sources.set(path, { path, text, tokens, data });
    for (const reference of referencesIn(tokens, target, this.root)) {
      if (--this.left.references < 0) return;
      const found = typeof reference.targets === "string" ? [] : this.existing(reference.targets);
      if (reference.kind === "data") {
        if (found[0]) data.set(reference.index, found[0].path);
        continue;
      }
      this.enqueue(found);
      if (found.length > 0 && !this.mayLeadOutside(reference)) continue;
      this.unread.push({ path, line: tokens.line(reference.index), ...whyUnread(reference) });
    }
  }

  /** Under some `cfg`, a module that has a file here may have another that we cannot see. */
  private mayLeadOutside({ targets }: Reference): boolean {
    const isBeyond = ({ path }: ReferenceTarget): boolean =>
      !isSafeRelativePath(path) && this.finder.find(path).length === 0;
    return typeof targets !== "string" && targets.some(isBeyond);
  }

  private textOf(path: string): string | undefined {
    const bytes = this.finder.readSource(path, this.unread);
    this.left.bytes -= bytes?.length ?? MAX_SOURCE_BYTES;
    if (!bytes) return undefined;
    if (!isUtf8(bytes)) this.unread.push({ cause: "malformed", path, reason: "it is not UTF-8" });
    return bytes.toString();
  }

  private tokensOf(path: string, text: string): Tokens {
    const { tokens, fault } = tokenize(text, this.left.tokens + 1);
    this.left.tokens -= tokens.all.length;
    if (fault && this.left.tokens >= 0) this.unread.push({ cause: "malformed", path, ...fault });
    const built = withoutTests(tokens);
    return built.without((index) =>
      built.isMacroCall(index) && this.quoting.includes(built.text(index)) ? built.after(index + 2) : undefined,
    );
  }

  private existing(targets: readonly ReferenceTarget[]): ReferenceTarget[] {
    return targets.flatMap(({ path, scope }) => this.finder.find(path).map((found) => ({ path: found, scope })));
  }

  private enqueue(targets: readonly ReferenceTarget[]): void {
    for (const target of targets) this.pending.set(`${target.path}\0${target.scope.children}`, target);
  }
}

function whyUnread({ title, targets }: Reference): Pick<Unread, "cause" | "reason"> {
  if (targets === "generated") return { cause: targets, reason: `${title} names a file that a build script writes` };
  if (targets === "computed") return { cause: targets, reason: `the file of ${title} is known only while building` };
  const isBeyond = targets.some(({ path }) => !isSafeRelativePath(path));
  return { cause: "missing", reason: `${title} ${isBeyond ? "names a file outside" : "has no file in"} the crate` };
}
