import { compareText } from "../../base/ordering.ts";
import type { FileFinder, Unread } from "../rust/file-finder.ts";
import { type Mention, Names } from "../rust/names.ts";
import { type Literal, literalAt, StringFlow } from "../rust/strings.ts";
import type { CodeTarget } from "../rust/targets.ts";
import { type SourceFile, walkFrom } from "../rust/walk.ts";
import type { CodeReading } from "./code-facts.ts";
import { Commands, spotOf } from "./commands.ts";
import { reachOfPath, readsVariable, startOfPath } from "./known-paths.ts";
import { isPathLike, isSecretVariable, isServiceSecret, storesIn } from "./known-secrets.ts";
import { SignalList } from "./signal-list.ts";

const MAX_UNREAD = 100;
const ADDRESS = /^(?:(?:https?|ftp|wss?):\/\/([\w.-]{1,255})|(\d{1,3}(?:\.\d{1,3}){3}):\d)/;

/** Reads what the targets' code reaches for. Nothing is run. */
export function readCode(finder: FileFinder, targets: readonly CodeTarget[]): CodeReading {
  const signals = new SignalList();
  const readings = targets.map((target) => new TargetReader(finder, target, signals).read());
  const unread = new Map(readings.flatMap((each) => each.unread).map((each) => [JSON.stringify(each), each]));
  // Honest crates have generated code too, which must not crowd out the rest.
  const ranked = [...unread.values()].sort((a, b) => Number(a.cause === "generated") - Number(b.cause === "generated"));
  return {
    files: [...new Set(readings.flatMap(({ files }) => files))].sort(compareText),
    signals: signals.signals(),
    unread: ranked.slice(0, MAX_UNREAD),
  };
}

class TargetReader {
  private readonly root: string;
  private readonly sources: readonly SourceFile[];
  private readonly unread: readonly Unread[];
  private readonly signals: SignalList;
  private readonly names: Names;
  private readonly flow: StringFlow;
  private readonly commands: Commands;
  /** These functions go through all of the environment. */
  private readonly sifting = new Set<string>();

  constructor(finder: FileFinder, { root, dependencies }: CodeTarget, signals: SignalList) {
    const { sources, unread } = walkFrom(finder, root);
    this.root = root;
    this.sources = sources;
    this.unread = unread;
    this.signals = signals;
    this.names = new Names(dependencies);
    this.flow = new StringFlow(sources);
    this.commands = new Commands(sources, finder, this.flow, signals);
  }

  read(): Omit<CodeReading, "signals"> {
    const mentioned = this.sources.map((file) => ({ file, mentions: this.names.read(file.tokens) }));
    // The line that uses a thing tells more than the one that imports it.
    for (const isImport of [false, true]) {
      for (const { file, mentions } of mentioned) {
        for (const mention of mentions) if (mention.isImport === isImport) this.readMention(file, mention);
      }
    }
    this.commands.readWrittenScripts();
    for (const file of this.sources) {
      for (let index = 0; index < file.tokens.all.length; index++) {
        const literal = literalAt(file, index);
        if (literal) this.readLiteral(literal);
      }
    }
    const unread = [...this.unread, ...this.commands.unread];
    if (this.names.isCutShort || this.flow.isCutShort) {
      unread.push({
        cause: "too-large",
        path: this.root,
        reason: "following its names takes more steps than the limit",
      });
    }
    const code = this.sources.flatMap(({ path, data }) => [path, ...data.values()]);
    const tooLarge = this.unread.filter(({ cause }) => cause === "too-large").map(({ path }) => path);
    return { files: [...code, ...tooLarge, ...this.commands.scripts], unread };
  }

  private readMention(file: SourceFile, mention: Mention): void {
    const { path: written, index, isImport } = mention;
    const { tokens } = file;
    const open = tokens.isMacroCall(index) ? index + 2 : index + 1;
    const isCall = !isImport && (open > index + 1 || tokens.text(open) === "(");
    const isMember = written.length === 1 && tokens.text(index - 1) === "." && tokens.text(index - 2) !== ".";
    // A name alone in lower case is a variable, whatever an import elsewhere makes of it.
    if (written.length === 1 && !isImport && !isCall && /^[a-z_]/.test(written[0] ?? "")) return;
    const paths = isMember ? [["", ...written]] : this.names.resolve(written);
    for (const path of paths) {
      const reach = reachOfPath(path, mention, this.names);
      if (reach) this.signals.add(reach, spotOf({ file, index }));
      if (reach?.kind === "environment") this.sifting.add(this.functionKey(file, index));
    }
    const start = isImport ? undefined : paths.map((path) => startOfPath(path, this.names)).find(Boolean);
    if (start === "builder") this.commands.readBuilder(file, open);
    else if (start && isCall) this.commands.readLine(file, open);
    else if (isCall && !isMember && paths.some((path) => readsVariable(path, this.names)))
      this.readVariable(file, open);
  }

  private readVariable(file: SourceFile, open: number): void {
    for (const literal of this.flow.literalsIn([{ file, ...file.tokens.inside(open) }])) {
      const what = literal.value;
      if (isSecretVariable(what)) this.signals.add({ kind: "credentials", what }, spotOf(literal));
      if (what === "HOME" || what === "USERPROFILE") {
        this.signals.add({ kind: "home", what: "the home directory" }, spotOf(literal));
      }
    }
  }

  private readLiteral(literal: Literal): void {
    const { value, file, index } = literal;
    const spot = spotOf(literal);
    this.commands.readLooseString(literal);
    const isSifted = this.sifting.has(this.functionKey(file, index)) && isSecretVariable(value.toUpperCase());
    if (isSifted || isServiceSecret(value)) this.signals.add({ kind: "credentials", what: value }, spot);
    for (const what of isPathLike(value) ? storesIn(value) : []) this.signals.add({ kind: "credentials", what }, spot);
    const [, host, number] = ADDRESS.exec(value) ?? [];
    const what = host ?? number;
    if (what && this.signals.has("network", "downloader", "process")) this.signals.add({ kind: "address", what }, spot);
    if (value.length >= 200 && !/[^\w+/=-]/.test(value)) {
      this.signals.add({ kind: "encoded", what: "a long encoded string" }, spot);
    }
  }

  private functionKey(file: SourceFile, index: number): string {
    return `${file.path} ${this.flow.functionAround(file, index)}`;
  }
}
