import { isMessage } from "../rust/strings.ts";
import type { Tokens } from "../rust/tokens.ts";
import type { SourceFile } from "../rust/walk.ts";

/** A mention is a string in Rust code that may be a path. */
export interface PathMention {
  /** It has no `./` or `/` at either end. */
  readonly text: string;
  readonly file: string;
  readonly line: number;
}

const MAX_PATH_LENGTH = 300;
const PLACEHOLDER = /\{[^{}]*\}|\$\{?\w+\}?/;
const LINKED_FOLDER = /^cargo::?rustc-link-search=(?:\w+=)?/;
const DOES_NOT_READ =
  /^(?:format|format_args|write|writeln|vec|matches|json|concat|env|option_env|cfg|cfg_attr|doc|deprecated|serde|error|path|link|arg|clap|command|include|include_str|include_bytes|macro_rules|cfg_if|lazy_static)$/;
const EXCLUDING =
  /^(?:ends_with|starts_with|contains|exclude|remove_file|remove_dir_all|var|var_os|define|probe|compile)$/;

/** Any string of code that runs at build time may be a path, unless it is a message. */
export function mentionsAtBuildTime(source: SourceFile): PathMention[] {
  const { tokens } = source;
  return mentionsWhere(source, (index) => {
    if (LINKED_FOLDER.test(tokens.all[index]?.value ?? "")) return true;
    const isCompared = tokens.text(index - 1) === "=" && ["=", "!"].includes(tokens.text(index - 2));
    return !isMessage(tokens, index) && !isCompared && !EXCLUDING.test(tokens.text(tokens.parent(index) - 1));
  });
}

/** A library reaches files only through macros and attributes. `include_bytes!(concat!("fonts/", $name))` is one. */
export function mentionsInMacros(source: SourceFile): PathMention[] {
  const { tokens, data } = source;
  return mentionsWhere(source, (index) => {
    const open = tokens.parent(index);
    const name = macroOf(tokens, open);
    if (name === "concat") {
      const outer = tokens.parent(open);
      return /^include/.test(macroOf(tokens, outer) ?? "") && !data.has(outer - 2) && !isMessage(tokens, outer - 2);
    }
    if (name === undefined || DOES_NOT_READ.test(name)) return false;
    if (tokens.text(open - 1) === "!" && isMessage(tokens, index)) return false;
    return /[./]/.test(tokens.all[index]?.value ?? "") || /include|embed|folder|dir/.test(name);
  });
}

/** Names the macro or attribute that a bracket belongs to. */
function macroOf(tokens: Tokens, open: number): string | undefined {
  if (tokens.isMacroCall(open - 2)) return tokens.name(open - 2);
  const isAttribute = (bracket: number): boolean => tokens.text(bracket) === "[" && tokens.text(bracket - 1) === "#";
  if (isAttribute(open)) return tokens.name(open + 1);
  const outer = tokens.parent(open);
  if (isAttribute(outer)) return tokens.name(outer + 1);
  // A macro may take a list of files, or named arguments in braces.
  return tokens.isMacroCall(outer - 2) && tokens.name(open - 1) === undefined ? tokens.name(outer - 2) : undefined;
}

function mentionsWhere({ tokens, path }: SourceFile, counts: (index: number) => boolean): PathMention[] {
  const mentions: PathMention[] = [];
  for (let index = 0; index < tokens.all.length; index++) {
    const token = tokens.all[index];
    if (token?.kind !== "string" || token.value.length > MAX_PATH_LENGTH || !counts(index)) continue;
    let written = token.value.replace(LINKED_FOLDER, "").replace(/^-[IL]/, "");
    // `a.join("b").join("c")` names one path.
    for (; isJoined(tokens, index); index += 5) written += `/${tokens.all[index + 5]?.value}`;
    for (const piece of written.replaceAll("\\", "/").split(PLACEHOLDER)) {
      const text = piece.replace(/[^/]*\*.*/s, "").replace(/^(?:\.?\/)+|\/+$/g, "");
      if (text !== "" && text.length <= MAX_PATH_LENGTH) mentions.push({ text, file: path, line: token.line });
    }
  }
  return mentions;
}

function isJoined(tokens: Tokens, index: number): boolean {
  return [")", ".", "join", "(", '"'].every((text, offset) => tokens.text(index + 1 + offset) === text);
}
