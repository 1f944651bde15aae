import { posix } from "node:path";
import type { CrateFiles } from "../../project/registry/crate-store.ts";
import { FileFinder, MAX_SOURCE_BYTES, type Unread } from "../rust/file-finder.ts";
import { isMessage } from "../rust/strings.ts";
import { programsOf, targetsOf } from "../rust/targets.ts";
import { type SourceFile, type Walk, walkFrom } from "../rust/walk.ts";
import { USUAL_NAMES } from "./license-files.ts";
import { mentionsAtBuildTime, mentionsInMacros, type PathMention } from "./mentions.ts";
import { addNamedFiles, addShipped, filesBuiltFrom, type Shipped } from "./named-files.ts";
import type { PathIndex } from "./path-index.ts";
import { foldersAround, isAside, isNative, isRust, isToolOrProse, parentOf } from "./roles.ts";

/** Each of these tools builds all that its file at the top of a folder lists. */
const BUILD_SYSTEMS: readonly (readonly [word: RegExp, file: string])[] = [
  [/^cmake$/i, "CMakeLists.txt"],
  [/^(?:autotools|(?:\.\/)?configure)$/i, "configure"],
  [/^(?:g|n|mingw32-)?make$/, "Makefile"],
  [/^meson$/, "meson.build"],
  [/^(?:gn|ninja)$/, "BUILD.gn"],
];
const C_INCLUDE = /^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]{1,300})[">]/gm;
const PULLS_IN = /\bmod\s+[\w$#]+\s*;|\binclude(?:_\w+)?\s*!|\binclude as\b|CARGO_MANIFEST_DIR/;
const PATH_LIKE = /"[\w$.*{}-]*[./][\w$./*{}-]{0,300}"|\bfolder\s*=\s*"[\w-]+"/g;

/** Passes over files that pull in no other. Splitting generated bindings into tokens would take most of the time. */
class SkimmingFinder extends FileFinder {
  private readonly index: PathIndex;

  constructor(files: CrateFiles, index: PathIndex) {
    super(files);
    this.index = index;
  }

  override readSource(path: string, unread: Unread[]): Buffer | undefined {
    const bytes = super.readSource(path, unread);
    const text = bytes?.toString("latin1") ?? "";
    const isOfCrate = (name: string): boolean => name === ".." || (/\w/.test(name) && this.index.hasName(name));
    const mayRefer =
      PULLS_IN.test(text) || text.match(PATH_LIKE)?.some((written) => written.split(/["/]/).some(isOfCrate));
    return !bytes || mayRefer ? bytes : Buffer.alloc(0);
  }
}

export interface Shipment {
  readonly shipped: Shipped;
  /** Code embeds these files as they are. */
  readonly embedded: ReadonlySet<string>;
  readonly unread: readonly Unread[];
}

interface ShipmentQuery {
  readonly withPrograms: boolean;
  /** The search need not go on for the sake of other files. */
  matters(path: string): boolean;
}

/** Finds the files that may end up in a program, under any feature and target. A dependency's programs are not built. */
export function findShipped(files: CrateFiles, index: PathIndex, { withPrograms, matters }: ShipmentQuery): Shipment {
  const { buildScripts, library } = targetsOf(new FileFinder(files));
  const roots = [
    ...(library ? [library.root] : []),
    ...(withPrograms || !library ? programsOf(files, index.paths) : []),
  ];
  const shipped: Shipped = new Map();
  const skimmer = new SkimmingFinder(files, index);
  const walks = roots.map((root) => addModules(shipped, index, root, walkFrom(skimmer, root)));
  const compiled = walks.flatMap(({ sources }) => sources);
  const scripts = buildScripts.map(({ root }) => walkFrom(new FileFinder(files), root));
  // A crate such as `foo-src` holds the sources that another crate's script has it build.
  const builders = [...scripts.flatMap(({ sources }) => sources), ...compiled.filter(readsOwnFolder)];

  const embedded = new Set<string>();
  for (const { path, tokens, data } of [...compiled, ...builders]) {
    for (const [at, included] of data) {
      if (isDocumentation({ tokens }, at)) continue;
      embedded.add(included);
      addShipped(shipped, included, `${path}:${tokens.line(at)} embeds it`);
    }
  }
  const mentions = builders.flatMap(mentionsAtBuildTime);
  const inMacros = compiled.flatMap(mentionsInMacros);
  const systems = BUILD_SYSTEMS.filter(([word]) =>
    builders.some(({ tokens }) => tokens.all.some(({ value }) => word.test(value))),
  );
  addNamedFiles(shipped, index, inMacros, true);
  addNamedFiles(shipped, index, mentions, systems.length > 0);
  addOutsiders(shipped, files, index, [...mentions, ...inMacros]);
  for (const [, file] of systems.filter(([, file]) => index.isFile(file))) {
    for (const path of filesBuiltFrom(index, "").filter(isNative)) {
      addShipped(shipped, path, `${builders[0]?.path} runs the build that ${file} describes`);
    }
  }
  const isOpen = (path: string): boolean => isNative(path) && !shipped.has(path) && !isAside(path) && matters(path);
  if (index.paths.some(isOpen)) addIncludedHeaders(shipped, files, index);
  const unread = [...walks, ...scripts]
    .flatMap((walk) => walk.unread)
    .filter(({ cause }) => cause === "too-large" || cause === "malformed");
  return { shipped, embedded, unread };
}

function addModules(shipped: Shipped, index: PathIndex, root: string, walk: Walk): Walk {
  for (const { path } of walk.sources)
    addShipped(shipped, path, path === root ? "it is compiled" : `it is compiled with ${root}`);
  for (const { path, cause } of walk.unread) {
    if (cause === "generated") continue;
    const folder = parentOf(path);
    for (const other of index.below(folder)) {
      if (isRust(other) && !isAside(other.slice(folder.length)))
        addShipped(shipped, other, `not all modules of ${path} can be told`);
    }
  }
  return walk;
}

/** `#[doc = include_str!(...)]` puts nothing into a program. */
function isDocumentation({ tokens }: Pick<SourceFile, "tokens">, at: number): boolean {
  return tokens.text(at - 2) === "doc" && isMessage(tokens, at);
}

function readsOwnFolder({ tokens }: SourceFile): boolean {
  return tokens.all.some(({ value }, at) => {
    const isInclude = tokens.text(tokens.parent(tokens.parent(tokens.parent(at))) - 2).startsWith("include");
    return value === "CARGO_MANIFEST_DIR" && tokens.text(at - 3) === "env" && !isInclude;
  });
}

/** A crate in a repository may build what lies beside it. Such a folder cannot be listed, so it stands for its files. */
function addOutsiders(shipped: Shipped, files: CrateFiles, index: PathIndex, mentions: readonly PathMention[]): void {
  for (const { text, file, line } of mentions) {
    const path = posix.normalize(text);
    // A link to a folder is listed as a file.
    const isLinked = foldersAround(`${path}/*`).some((folder) => index.isFile(folder));
    const isOutside = isLinked || /^(?:\.\.\/)+\w[\w.+/-]*$/.test(path) || isUnlisted(files, index, path);
    if (!isOutside || isAside(`${path}/`) || isToolOrProse(path)) continue;
    addShipped(shipped, files.read(path, 0) ? path : `${path}/*`, `${file}:${line} names it`);
  }
}

/** The listing leaves out other packages, hidden folders and what git ignores. A build may use them all the same. */
function isUnlisted(files: CrateFiles, index: PathIndex, path: string): boolean {
  if (!/^\.?\w[\w.+/-]*$/.test(path) || index.isFile(path) || index.isFolder(path)) return false;
  const tried = isNative(path) ? [path] : USUAL_NAMES.map((name) => `${path}/${name}`);
  return tried.some((each) => files.read(each, 0) !== undefined);
}

/** A library that is all headers is named only by the C that includes it. */
function addIncludedHeaders(shipped: Shipped, files: CrateFiles, index: PathIndex): void {
  for (const path of shipped.keys()) {
    const text = isNative(path) ? files.read(path, MAX_SOURCE_BYTES)?.toString("latin1") : undefined;
    for (const [directive, name = ""] of text?.matchAll(C_INCLUDE) ?? []) {
      const found = includedFile(index, path, name, directive.endsWith('"'));
      if (found !== undefined && !isAside(found)) addShipped(shipped, found, `${path} includes it`);
    }
  }
}

/** A bare name in angle brackets is the system's, and one that several files have cannot be told. */
function includedFile(index: PathIndex, from: string, name: string, isQuoted: boolean): string | undefined {
  const elsewhere = isQuoted || name.includes("/") ? index.endingIn(name) : [];
  return [posix.join(parentOf(from), name), ...(elsewhere.length === 1 ? elsewhere : [])].find((path) =>
    index.isFile(path),
  );
}
