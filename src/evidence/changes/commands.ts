import { decodeText } from "../../base/files/decode.ts";
import type { FileFinder, Unread } from "../rust/file-finder.ts";
import { joined } from "../rust/references.ts";
import type { Literal, RustExpression, StringFlow } from "../rust/strings.ts";
import type { SourceFile } from "../rust/walk.ts";
import { downloaderOf, downloadersInLine, isBuildTool, isRunner, programName } from "./known-programs.ts";
import { secretsExpandedIn, storesIn } from "./known-secrets.ts";
import type { SignalList, Spot } from "./signal-list.ts";

const ARGUMENT_METHODS = ["arg", "args", "raw_arg"];
const WRITING_CALLS = ["write", "writeln", "write_all"];
const SCRIPT_NAME = /\.(?:sh|bash|zsh|ps1|bat|cmd|vbs|py|[cm]?js|pl|rb)$/i;
const UNNAMED = "a program chosen while building";

export function spotOf({ file, index }: Pick<Literal, "file" | "index">): Spot {
  return { file, line: file.tokens.line(index) };
}

/** Tells what the processes that some code starts are, and what the shells among them are given to run. */
export class Commands {
  /** These scripts of the crate are started. */
  readonly scripts: Set<string> = new Set();
  readonly unread: Unread[] = [];
  private readonly finder: FileFinder;
  private readonly flow: StringFlow;
  private readonly signals: SignalList;
  /** These arguments are added to a variable, or to what a function returns. */
  private readonly later = new Map<string, RustExpression[]>();
  private readonly written: RustExpression[] = [];
  private mayRunWrittenFile = false;
  /** This is set once a program, or what a shell runs, came by a way that the flow of strings does not follow. */
  private hasUntracedStart = false;

  constructor(sources: readonly SourceFile[], finder: FileFinder, flow: StringFlow, signals: SignalList) {
    this.finder = finder;
    this.flow = flow;
    this.signals = signals;
    for (const file of sources) {
      for (let index = 0; index < file.tokens.all.length; index++) this.noteUse(file, index);
    }
  }

  /** `open` is the bracket of `Command::new(...)`. */
  readBuilder(file: SourceFile, open: number): void {
    if (this.flow.isCutShort) return;
    const { tokens } = file;
    const program = { file, ...tokens.inside(open) };
    const owner = this.flow.functionAround(file, open);
    const holders = [`${file.path} ${owner} ${variableGiven(file, open)}`, `call ${tokens.name(owner)}`];
    const later = holders.flatMap((key) => this.later.get(key) ?? []);
    if (!this.flow.spend(later.length)) return;
    const programs = this.flow.literalsIn([program]);
    const given = this.flow.literalsIn([...chainedArguments(file, tokens.after(open)), ...later]);
    this.readStart(programs, given);
    if (!this.noteProcess(program, programs)) return;
    const isShell = programs.some(({ value }) => isRunner(programName(value)));
    this.hasUntracedStart ||= programs.length === 0 || (isShell && given.every(({ value }) => /^[-/]\w+$/.test(value)));
  }

  /** `open` is the bracket of a call that takes a whole command line, as strings or as bare words. */
  readLine(file: SourceFile, open: number): void {
    const { tokens } = file;
    const call = { file, ...tokens.inside(open) };
    if (!this.flow.spend(call.end - call.start)) return;
    const given = this.flow.literalsIn([call]);
    this.readScriptArguments(given);
    if (tokens.text(open - 1) === "!") {
      const words = tokens.all.slice(call.start, call.end).map(({ value }) => value);
      this.readScript(words.join(" "), () => spotOf({ file, index: open }));
    }
    const first = given.slice(0, 1).map((each) => ({ ...each, value: each.value.trim().split(/\s/, 1).join("") }));
    this.noteProcess(call, first);
  }

  /** A script may be written to a file first and started from there. */
  readWrittenScripts(): void {
    if (!this.mayRunWrittenFile) return;
    for (const literal of this.flow.literalsIn(this.written)) {
      if (literal.isIncluded) this.readScriptFile(literal.value);
      else if (/\s[-/]|:\/\//.test(literal.value)) this.readScript(literal.value, linesOf(literal));
    }
  }

  /** Where a start could not be traced, any string that is a downloader or its command line may be what it runs. */
  readLooseString(literal: Literal): void {
    if (!this.hasUntracedStart || !/^\S+(?:$|\s+(?:-|\S{1,8}:\/\/|clone\s))/.test(literal.value)) return;
    this.readScript(literal.value, linesOf(literal));
  }

  private noteUse(file: SourceFile, index: number): void {
    const { tokens } = file;
    const name = tokens.name(index);
    if (name === undefined) return;
    const open = tokens.isMacroCall(index) ? index + 2 : index + 1;
    const isCall = tokens.text(open) === "(";
    if (isCall && WRITING_CALLS.includes(name)) this.written.push({ file, ...tokens.inside(open) });
    if (tokens.text(index - 1) === ".") return;
    const added = chainedArguments(file, isCall ? tokens.after(open) : open);
    if (added.length === 0) return;
    const key = isCall ? `call ${name}` : `${file.path} ${this.flow.functionAround(file, index)} ${name}`;
    const known = this.later.get(key) ?? [];
    for (const each of added) known.push(each);
    if (name !== "new") this.later.set(key, known);
  }

  private readStart(programs: readonly Literal[], given: readonly Literal[]): void {
    const words = new Set(given.flatMap(({ value }) => value.split(" ")));
    const [first] = programs;
    const pieced =
      first && programs.length > 1 ? [{ ...first, value: programs.map(({ value }) => value).join("") }] : [];
    for (const program of [...programs, ...pieced]) {
      const what = downloaderOf(programName(program.value), (word) => words.has(word));
      if (what) this.signals.add({ kind: "downloader", what }, spotOf(program));
      if (program.value.includes(" ")) this.readScript(program.value, linesOf(program));
      if (SCRIPT_NAME.test(program.value)) this.readScriptFile(program.value);
    }
    const isScripted = programs.length === 0 || programs.some(({ value }) => isRunner(programName(value)));
    if (isScripted) this.readScriptArguments(given);
    else for (const literal of given) this.readSecrets(literal.value, spotOf(literal));
  }

  private readScriptArguments(given: readonly Literal[]): void {
    const words = new Set(given.map(({ value }) => value));
    for (const literal of given) {
      if (literal.isIncluded) this.readScriptFile(literal.value);
      else this.readScript(literal.value, linesOf(literal));
      const what = downloaderOf(programName(literal.value), (word) => words.has(word));
      if (what) this.signals.add({ kind: "downloader", what }, spotOf(literal));
      for (const word of literal.value.split(/[\s"';]+/)) if (SCRIPT_NAME.test(word)) this.readScriptFile(word);
    }
  }

  /** Returns false for a build tool or a downloader, which need no further word. */
  private noteProcess(program: RustExpression, literals: readonly Literal[]): boolean {
    const { file, start, end } = program;
    const names = literals.map(({ value }) => programName(value)).filter((name) => /^[\w.+-]+$/.test(name));
    // Where no string tells, as in `Command::new(self.rustc)`, the code's own word for the program does.
    const hints = file.tokens.all.slice(start, Math.min(end, start + 32)).map(({ text }) => text.toLowerCase());
    const isOrdinary = (names.length > 0 ? names : hints).some(isBuildTool) && !names.some(isRunner);
    if (isOrdinary || names.some((name) => downloaderOf(name, () => false))) return false;
    this.mayRunWrittenFile = true;
    const what = names.find(isRunner) ?? (new Set(names).size === 1 ? names[0] : undefined) ?? UNNAMED;
    this.signals.add({ kind: "process", what }, spotOf({ file, index: start - 1 }));
    return true;
  }

  /** The path may follow a directory that is filled in, as in `{}/fetch.sh`. */
  private readScriptFile(written: string): void {
    if (!this.flow.spend(100)) return;
    for (const path of this.finder.find(joined(".", written.replace(/^(?:\$?\{\w*\}|\0\w+)?[/\\]/, "")))) {
      if (this.scripts.has(path)) continue;
      this.scripts.add(path);
      const bytes = this.finder.readSource(path, this.unread);
      if (!bytes || !this.flow.spend(bytes.length >> 3)) continue;
      const file = { path, text: decodeText(bytes) };
      this.readScript(file.text, (offset) => ({ file, line: offset + 1 }));
    }
  }

  private readScript(text: string, spotAt: (lineOffset: number) => Spot): void {
    for (const [offset, line] of text.split("\n").entries()) {
      for (const what of downloadersInLine(line)) this.signals.add({ kind: "downloader", what }, spotAt(offset));
      if (!/^\s*#/.test(line)) this.readSecrets(line, spotAt(offset));
    }
  }

  private readSecrets(text: string, spot: Spot): void {
    for (const what of [...storesIn(text), ...secretsExpandedIn(text)]) {
      this.signals.add({ kind: "credentials", what }, spot);
    }
  }
}

/** A line end may be an escape, so no line is named past that of the next token. */
function linesOf(literal: Literal): (lineOffset: number) => Spot {
  const { file, line } = spotOf(literal);
  const last = Math.max(line, literal.file.tokens.line(literal.index + 1));
  return (offset) => ({ file, line: line + offset <= last ? line + offset : line });
}

/** Returns what `.arg(...)` and its like are given in the calls that follow one another from `start`. */
function chainedArguments(file: SourceFile, start: number): RustExpression[] {
  const { tokens } = file;
  const found: RustExpression[] = [];
  for (let dot = start; tokens.text(dot) === "." && tokens.text(dot + 2) === "("; dot = tokens.after(dot + 2)) {
    if (ARGUMENT_METHODS.includes(tokens.text(dot + 1))) found.push({ file, ...tokens.inside(dot + 2) });
  }
  return found;
}

/** Returns the `name` of the nearest `let name = ` before a token, which may stand outside an `if` or a `match`. */
function variableGiven({ tokens }: SourceFile, index: number): string | undefined {
  for (let at = index; at > Math.max(0, index - 64) && tokens.text(at) !== ";"; at--) {
    if (tokens.text(at) === "let") return tokens.name(tokens.text(at + 1) === "mut" ? at + 2 : at + 1);
  }
  return undefined;
}
