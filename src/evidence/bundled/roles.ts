import { posix } from "node:path";
import { isLicenseName } from "../licenses/finder.ts";

const SIDE_WORDS =
  "(?:auto|unit)?test(?:s|ing|data|suite|cases)?|g(?:oogle)?(?:test|mock)|fixtures?|examples?|samples?|demos?|" +
  "bench(?:es|marks?)?|fuzz(?:ers?|ing)?|doc(?:s|umentation)?|man|scripts?|tools?|ci";
const SIDE_FOLDER = new RegExp(
  `(?:^|/)(?:\\.[^/.][^/]*|(?:[^/]*[-_])?(?:${SIDE_WORDS})(?:[-_](?:data|files|utils?))?)/`,
  "i",
);
/** A C project keeps these beside its library. */
const PROJECT_FOLDER =
  /(?:^|\/)(?:build(?:-aux|tools)?|cmake|m4|contrib|bindings|programs|apps|suite|debian|packaging)\//i;
const TEST_FILE = /(?:^|\/)(?:test[-_][^/]*|[^/]*[-_.](?:unit)?tests?\.\w+|[^/]*[-_](?:fuzzer|benchmark)\.\w+)$/i;

const NATIVE_UNIT = /\.(?:c|cc|cpp|cxx|c\+\+|m|mm|s|asm|cu|f|f90|go|zig|swift)$/i;
const NATIVE_PART = /\.(?:h|hh|hpp|hxx|inc|inl|ipp|tcc|[ch]\.in|a|lib|o|obj|so|dylib|dll|wasm)$/i;
const TOOL =
  /\.(?:sh|bash|bat|cmd|ps1|py|pl|pm|rb|m4|am|ac|mk|cmake|gni?|bazel|bzl|guess|sub)$|(?:^|\/)(?:configure|(?:gnu)?makefile[^/]*|cmakelists\.txt|meson\.build|cargo\.[^/]*|\.[^/]*)$/i;
const PROSE = /\.(?:md|rst|adoc)$|(?:^|\/)(?:readme|changelog|changes|news|authors|notice|todo|install)(?:\.\w+)?$/i;
const FONT = /\.(?:[ot]tf|[ot]tc|woff2?)$/i;
const WITHOUT_COMMENTS =
  /\.(?:png|jpe?g|gif|ico|webp|pdf|gz|zip|xz|zst|bz2|der|pem|json|snap|stderr|a|lib|o|obj|so|dll|wasm)$/i;

const SIDE_NAME = new RegExp(`^(?:\\..*|${SIDE_WORDS})$`, "i");

/** Tests, examples, documentation and tools ship only if code names them. */
export function isAside(path: string): boolean {
  return SIDE_FOLDER.test(path) || TEST_FILE.test(path);
}

/** A lone word such as "test" or "docs" is more often a profile or a feature than a folder. "shader-tools" is not. */
export function isSideName(name: string): boolean {
  return SIDE_NAME.test(name);
}

/** `path` starts at a folder that is built as a whole. */
export function isBesideLibrary(path: string): boolean {
  return isAside(path) || PROJECT_FOLDER.test(path);
}

export function isRust(path: string): boolean {
  return path.endsWith(".rs");
}

/** A compiler other than Rust's is run on such a file. */
export function isNativeUnit(path: string): boolean {
  return NATIVE_UNIT.test(path);
}

/** These are units, their headers, and what has been compiled already. */
export function isNative(path: string): boolean {
  return NATIVE_UNIT.test(path) || NATIVE_PART.test(path);
}

/** Code is code whatever its name, be it `install.rs` or `news.c`. */
export function isCompiled(path: string): boolean {
  return isRust(path) || isNative(path);
}

export function isArchive(path: string): boolean {
  return /\.(?:tar(?:\.\w+)?|tgz|zip|7z)$/i.test(path);
}

export function isFont(path: string): boolean {
  return FONT.test(path);
}

/** Fonts come with `OFL.txt` or `UFL.txt`, and REUSE puts `NAME.license` beside a file. */
export function isLicenseFile(path: string): boolean {
  if (!/licen[cs]e|copy|[OU]FL/i.test(path) || isNative(path) || TOOL.test(path)) return false;
  return isLicenseName(path) || /(?:^|[/_-])[OU]FL(?:[-_][A-Za-z]+)?(?:\.txt|\.md)?$/.test(path);
}

/** A build may run or read such a file, but nothing of it ends up in the program. */
export function isToolOrProse(path: string): boolean {
  return !isCompiled(path) && (TOOL.test(path) || PROSE.test(path) || isLicenseFile(path));
}

export function mayStateTerms(path: string): boolean {
  if (WITHOUT_COMMENTS.test(path)) return false;
  return isCompiled(path) || !(/^(?:Cargo\.|\.[^/.][^/]*$)/.test(path) || PROSE.test(path) || isLicenseFile(path));
}

/** The crate's top folder is the empty path. */
export function parentOf(path: string): string {
  const parent = posix.dirname(path);
  return parent === "." ? "" : parent;
}

/** Lists the folders around a path, from the nearest to the crate's top. Outside the crate they end at the last `..`. */
export function foldersAround(path: string): string[] {
  const folders: string[] = [];
  for (let folder = parentOf(path); !/(?:^|\/)\.\.$|^\/$/.test(folder); folder = parentOf(folder)) {
    folders.push(folder);
    if (folder === "") break;
  }
  return folders;
}
