import { posix } from "node:path";
import { formatSize } from "../../base/files/limits.ts";
import { groupBy } from "../../base/group-by.ts";
import { getOrInsert, memoized } from "../../base/memoize.ts";
import type { CrateFiles } from "../../project/registry/crate-store.ts";
import { folderOf, textOf } from "../licenses/finder.ts";
import type { Expression } from "../licenses/spdx/expression.ts";
import { kindOfId } from "../licenses/spdx/ids.ts";
import { readLicenseFile } from "./documents.ts";
import { type Bundle, type LicenseStatement, UNKNOWN_LICENSE } from "./facts.ts";
import { foldersAround, isLicenseFile, isRust, parentOf } from "./roles.ts";
import { expressionOf, joinLicenses } from "./terms.ts";

/** The search for licenses in a text takes about a second for this much. */
const MAX_LICENSE_BYTES = 1024 * 1024;
const TITLE_BYTES = 400;
const OPENINGS: Readonly<Record<string, RegExp>> = {
  mit: /permission is hereby granted/,
  bsd: /redistribution and use/,
};
export const USUAL_NAMES: readonly string[] = [
  "LICENSE",
  "LICENSE.txt",
  "LICENSE.md",
  "LICENSE-MIT",
  "LICENSE-APACHE",
  "COPYING",
  "OFL.txt",
];
/** A program that knows of licenses keeps their texts in such a folder, or in such numbers. */
const KEPT_AS_DATA = /^src\/(?:.*\/)?licen[cs]es\/[^/]+$/;
const MAX_SIDE_BY_SIDE = 40;
const FOR_SIDE_FILES =
  /(?:licen[cs]e|copying)[-_.](?:(?:build)?tools?|docs?|documentation|tests?|examples?)(?:\.\w+)?$/i;
const FILLERS = /^(?:(?:un)?licen[cs]es?|copying|copyright|txt|md|rst|html|[ou]fl)?$/;
const LICENSE_WORDS =
  /^(?:mit|apache|0?bsd|[al]?gpl|mpl|epl|isc|zlib|boost|bsl|cc0?|by|lib|lesser|clause|or|later|only|v)?v?\d*$/;
/** An overview with such words says that a text such as `COPYING.GPLv2` is only for the files that name it. */
const PER_FILE = /public domain|different licenses|individual files/i;

/** The license files of one folder that speak for the same files. */
interface Cover {
  readonly statement: LicenseStatement | undefined;
  readonly unread: Bundle["unread"];
}

/** Tells which license files speak for a file: those named after it, or else those of the nearest folder. */
export class LicenseFiles {
  private readonly files: CrateFiles;
  private readonly listed: ReadonlySet<string>;
  private readonly byFolder: Map<string, readonly string[]>;
  /** Most crates have license files at their top alone. */
  private readonly isFlat: boolean;
  private readonly namedAtTop: readonly string[];
  /** This holds the names of the other files and folders in each folder, as `subjectOf` spells them. */
  private readonly neighbours = new Map<string, Set<string>>();
  private readonly others = new Map<string, boolean>();
  private readonly covers = new Map<string, Cover>();

  constructor(files: CrateFiles, paths: readonly string[]) {
    this.files = files;
    this.listed = new Set(paths);
    const groups = groupBy(
      paths.filter((path) => isLicenseFile(path) && !KEPT_AS_DATA.test(path) && !FOR_SIDE_FILES.test(path)),
      folderOf,
    );
    this.byFolder = new Map([...groups].filter(([, { length }]) => length <= MAX_SIDE_BY_SIDE));
    this.namedAtTop = (this.byFolder.get("") ?? []).filter((path) => subjectOf(path) !== "");
    this.isFlat = [...this.byFolder.keys()].every((folder) => folder === "");
    for (const path of this.isFlat ? [] : paths.filter((each) => !isLicenseFile(each))) {
      for (const folder of foldersAround(path)) {
        if (!this.byFolder.has(folder)) continue;
        this.neighbours.set(folder, (this.neighbours.get(folder) ?? new Set()).add(entryName(folder, path)));
      }
    }
  }

  /** A crate without a `license` field is judged by all of its own license files. */
  ownLicenses(): Expression | undefined {
    const licenses = this.atTop().map(({ license }) => license);
    return licenses.length > 0 ? expressionOf(joinLicenses(licenses, "AND")) : undefined;
  }

  /** Returns what the crate's own license files say, unless one of them matches `declared`: the rest are then a choice. */
  contradiction(declared: Expression | undefined): LicenseStatement | undefined {
    const paths = (this.byFolder.get("") ?? []).filter((path) => subjectOf(path) === "" && parentOf(path) === "");
    const families = declared?.terms.map(({ id }) => id.toLowerCase().replace(/-.*/, "")) ?? [];
    // A name, a title or the first words spare most files the detector.
    const isTitled = (path: string): boolean => {
      const start = `${path} ${this.files.read(path, TITLE_BYTES)?.toString("latin1")}`.toLowerCase();
      const words = start.split(/[^a-z\d]+/);
      return families.some((family) => words.includes(family) || OPENINGS[family]?.test(start));
    };
    if (!declared || paths.some(isTitled)) return undefined;
    const isAlike = ({ terms }: Expression): boolean =>
      terms.some(({ id }) => families.includes(id.toLowerCase().replace(/-.*/, "")));
    const statements = paths.map((path) => this.coverOf([path]).statement);
    const isOther = (each: LicenseStatement | undefined): boolean =>
      each !== undefined && isKnown(each) && !isAlike(expressionOf(each.license));
    return statements.every(isOther) ? this.coverOf(paths).statement : undefined;
  }

  /** Leaves out the crate's own license files, and those that `isData` marks. */
  coverFor(path: string, isData: (licenseFile: string) => boolean): Cover | undefined {
    for (const folder of this.isFlat && this.listed.has(path) ? [] : foldersAround(path)) {
      if (folder === "") break;
      const all = this.inFolder(folder, !this.listed.has(path)).filter((each) => !isData(each));
      const named = all.filter((each) => isNamedAfter(each, entryName(folder, path)));
      const paths = named.length > 0 ? named : all.filter((each) => !this.isForOthers(each, folder));
      if (paths.length > 0) return this.coverOf(paths);
    }
    return this.namedFromTop(path);
  }

  /** `LICENSE-libfoo` at the crate's top speaks for `libfoo/` and `vendor/libfoo.c`. The Rust is the field's. */
  private namedFromTop(path: string): Cover | undefined {
    if (this.namedAtTop.length === 0 || isRust(path)) return undefined;
    const names = path.split("/").map((name) => entryName("", name));
    const paths = this.namedAtTop.filter((each) => names.some((name) => isNamedAfter(each, name)));
    return paths.length > 0 ? this.coverOf(paths) : undefined;
  }

  private atTop(): LicenseStatement[] {
    return (this.byFolder.get("") ?? []).flatMap((path) => this.coverOf([path]).statement ?? []);
  }

  /** A folder outside the listing can only be asked for the usual names. */
  private inFolder(folder: string, isUnlisted: boolean): readonly string[] {
    if (isUnlisted && !this.byFolder.has(folder)) {
      const paths = USUAL_NAMES.map((name) => `${folder}/${name}`);
      this.byFolder.set(
        folder,
        paths.filter((path) => this.files.read(path, 0) !== undefined),
      );
    }
    return this.byFolder.get(folder) ?? [];
  }

  private isForOthers(licenseFile: string, folder: string): boolean {
    if (subjectOf(licenseFile) === "") return false;
    const names = this.neighbours.get(folder) ?? [];
    return getOrInsert(this.others, licenseFile, () => [...names].some((name) => isNamedAfter(licenseFile, name)));
  }

  private coverOf(paths: readonly string[]): Cover {
    return getOrInsert(this.covers, paths.join("\0"), () => this.read(paths));
  }

  private read(paths: readonly string[]): Cover {
    const unread: { path: string; reason: string }[] = [];
    const documents = paths.flatMap((path) => {
      const content = this.files.read(path, MAX_LICENSE_BYTES + 1);
      const text = content && content.length <= MAX_LICENSE_BYTES ? textOf(content) : undefined;
      if (text !== undefined && !text.includes("\0")) return { path, text, statement: readLicenseFile(path, text) };
      const tooLarge = `it is larger than the limit of ${formatSize(MAX_LICENSE_BYTES)}`;
      unread.push({
        path,
        reason: !content ? "it is a link to nothing in the crate" : text ? "it is not text" : tooLarge,
      });
      return [];
    });
    const isOverview = ({ path, text, statement }: (typeof documents)[number]): boolean =>
      wordsOf(path).length === 0 &&
      !(statement && isKnown(statement) && statement.texts.length > 0) &&
      PER_FILE.test(text);
    const binding = documents.some(isOverview) ? documents.filter(({ path }) => wordsOf(path).length === 0) : documents;
    return { statement: combine(binding.flatMap(({ statement }) => statement ?? [])), unread };
  }
}

function isKnown({ license }: LicenseStatement): boolean {
  return license !== UNKNOWN_LICENSE;
}

/** Files side by side are a choice. One that is named after something else, as `LICENSE_LLVM` is, adds to it. */
function combine(all: readonly LicenseStatement[]): LicenseStatement | undefined {
  // Beside the texts themselves, a file that only names licenses explains them.
  const quoting = all.filter((each) => isKnown(each) && each.texts.length > 0);
  const known = [quoting, all.filter(isKnown)].find(({ length }) => length > 0) ?? all;
  // The LGPL comes with the text of the GPL, on which it builds.
  const isLesser = known.some(({ license }) => license.startsWith("LGPL"));
  // The first of a choice is the one that a remedy proposes.
  const statements = known
    .filter(({ license }) => !(isLesser && /^GPL-\S+$/.test(license)))
    .sort((a, b) => Number(/GPL/.test(a.license)) - Number(/GPL/.test(b.license)));
  const choices = statements.filter(({ path }) => subjectOf(path) === "");
  const additions = statements.filter((each) => !choices.includes(each));
  const first = choices[0] ?? additions[0];
  if (!first) return undefined;
  const choice =
    choices.length > 0
      ? [
          joinLicenses(
            choices.flatMap(({ license }) => alternativesOf(license)),
            "OR",
          ),
        ]
      : [];
  return {
    ...first,
    license: joinLicenses([...choice, ...additions.map(({ license }) => license)], "AND"),
    copyrights: [...new Set(statements.flatMap(({ copyrights }) => copyrights))],
    texts: known.flatMap(({ texts }) => texts),
  };
}

function alternativesOf(license: string): string[] {
  return license.includes(" AND ") ? [license] : license.split(" OR ");
}

function wordsOf(licenseFile: string): string[] {
  return posix
    .basename(licenseFile)
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter((word) => !FILLERS.test(word));
}

/** Returns what a license file is named after, apart from licenses: `unifont` for `unifont-license.txt`. */
const subjectOf = memoized((licenseFile: string): string => {
  const words = wordsOf(licenseFile);
  const isNamedById = kindOfId(posix.basename(licenseFile, ".txt")) === "license";
  return isNamedById ? "" : words.slice(0, words.findLastIndex((word) => !LICENSE_WORDS.test(word)) + 1).join("");
});

function isNamedAfter(licenseFile: string, name: string): boolean {
  const subject = subjectOf(licenseFile);
  return subject !== "" && name.startsWith(subject);
}

/** Names the entry of `folder` that is or holds the file. */
function entryName(folder: string, path: string): string {
  const [name = ""] = path.slice(folder === "" ? 0 : folder.length + 1).split("/", 1);
  return name.toLowerCase().replace(/[^a-z\d]+/g, "");
}
