import { groupBy } from "../../base/group-by.ts";
import { getOrInsert } from "../../base/memoize.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { CrateFiles } from "../../project/registry/crate-store.ts";
import { listOwnFiles } from "../files/own-files.ts";
import { licenseHashes } from "../licenses/clarification.ts";
import { readLicenseField } from "../licenses/field.ts";
import { folderOf } from "../licenses/finder.ts";
import type { Expression } from "../licenses/spdx/expression.ts";
import { FileFinder } from "../rust/file-finder.ts";
import { targetsOf } from "../rust/targets.ts";
import { HEAD_BYTES, MAX_SEARCHED_BYTES } from "./comments.ts";
import { readFontTerms } from "./documents.ts";
import { type Bundle, type BundledWork, type LicenseStatement, UNKNOWN_LICENSE } from "./facts.ts";
import { looksLikeFont, MAX_FONT_BYTES, readFontNames } from "./font-names.ts";
import { type Header, readSourceTerms } from "./headers.ts";
import { LicenseFiles } from "./license-files.ts";
import { PathIndex } from "./path-index.ts";
import {
  foldersAround,
  isArchive,
  isAside,
  isCompiled,
  isFont,
  isLicenseFile,
  isNative,
  isRust,
  mayStateTerms,
  parentOf,
} from "./roles.ts";
import { findShipped } from "./shipped.ts";
import { expressionOf, implies, isAmong, lacksException, sharesLicense, withExceptionsOf } from "./terms.ts";

interface ScanSubject {
  readonly files: CrateFiles;
  readonly paths: readonly string[];
  /** This is the field in the crate's manifest. */
  readonly license: string | undefined;
  /** A crate from a registry has no files but `paths`. Only a local crate's programs are built. */
  readonly origin: "registry" | "git" | "path";
}

/** A claim is a file that ships, with a statement that speaks for it. One that its header repeats is seconded. */
interface LicenseClaim {
  readonly statement: LicenseStatement & { readonly isSeconded?: boolean };
  readonly file: string;
  readonly reason: string;
}

const MAX_COPYRIGHTS = 500;
const MAX_TEXTS = 20;

/** Finds what a crate builds in under terms that its `license` field does not cover. */
export function scanCrate(files: CrateFiles, owner: Package, license: string | undefined): Bundle {
  const origin = owner.source.kind;
  const listed = (origin === "path" ? listOwnFiles(files, owner) : files.list()).map(({ path }) => path);
  const paths = origin === "registry" ? listed : withoutOtherPackages(listed);
  return new Scan({ files: listedAs(files, paths), paths, license, origin }).run();
}

function withoutOtherPackages(paths: readonly string[]): string[] {
  const packages = new Set(paths.filter((path) => path.endsWith("/Cargo.toml")).map(parentOf));
  return paths.filter((path) => !foldersAround(path).some((folder) => packages.has(folder)));
}

/** The walk through modules lists the files again, which for a local crate would take in its build output. */
function listedAs(files: CrateFiles, paths: readonly string[]): CrateFiles {
  const { location, directory } = files;
  const listing = paths.map((path) => ({ path, size: 0 }));
  return { location, directory, list: () => listing, read: (path, limit) => files.read(path, limit) };
}

class Scan {
  private readonly subject: ScanSubject;
  private readonly licenseFiles: LicenseFiles;
  private readonly declared: Expression | undefined;
  private readonly contradiction: LicenseStatement | undefined;
  /** A string says why a font could not be read. */
  private readonly headers = new Map<string, Header | string | undefined>();

  constructor(subject: ScanSubject) {
    this.subject = subject;
    this.licenseFiles = new LicenseFiles(subject.files, subject.paths);
    this.declared = readLicenseField(subject.license ?? "").expression ?? this.licenseFiles.ownLicenses();
    this.contradiction = this.licenseFiles.contradiction(this.declared);
  }

  run(): Bundle {
    const { files, paths, origin } = this.subject;
    // Following the code is slow, and few crates have anything to find.
    const suspects = origin === "registry" ? this.suspects() : undefined;
    if (suspects?.size === 0) return { works: [], unread: [] };
    const query = { withPrograms: origin === "path", matters: (path: string): boolean => suspects?.has(path) ?? true };
    const shipment = findShipped(files, new PathIndex(paths), query);
    const unread = new Map(shipment.unread.map(({ path, reason }) => [path, reason]));
    const claims: LicenseClaim[] = [];
    for (const [file, reason] of shipment.shipped) {
      const terms = this.termsOf(file, shipment.embedded);
      for (const each of terms.unread) unread.set(each.path, each.reason);
      for (const statement of terms.statements) claims.push({ statement, file, reason });
    }
    const works = [...groupBy(withStatedVersions(claims), ({ statement }) => workKey(statement)).values()].flatMap(
      (group) => this.workOf(group),
    );
    return { works, unread: [...unread].map(([path, reason]) => ({ path, reason })) };
  }

  /** Returns the files that would matter if they shipped. */
  private suspects(): Set<string> {
    const { files, paths } = this.subject;
    const embedded = new Set<string>();
    const all = paths.filter((path) => {
      const { statements, unread } = this.termsOf(path, embedded);
      return statements.length + unread.length > 0;
    });
    if (all.length === 0 || !all.every(isAtSide)) return new Set(all);
    if (hasRootAtSide(files)) return new Set(all);
    // What lies among the tests or examples ships only if a string leads there.
    const steps = new Set(
      all
        .map((path) => path.split("/", 2).map((name) => name.replace(/\W/g, "\\$&")))
        .map(([folder, next]) => `${folder}/(?:${next}|["{*$])|${folder}"`),
    );
    const leadsThere = new RegExp(`["/](?:${[...steps].join("|")})`);
    const code = paths.filter((path) => isRust(path) && !isAtSide(path));
    return new Set(code.some((path) => leadsThere.test(files.read(path)?.toString("latin1") ?? "")) ? all : []);
  }

  /** Returns what speaks for a file and is not covered by the crate's field. */
  private termsOf(
    file: string,
    embedded: ReadonlySet<string>,
  ): Pick<Bundle, "unread"> & { statements: LicenseStatement[] } {
    if (isLicenseFile(file)) return { statements: [], unread: [] };
    const found = this.headerOf(file);
    const header = typeof found === "string" ? undefined : found;
    // A program that embeds license texts may keep them beside anything but the code and fonts that they are for.
    const isData = (text: string): boolean =>
      embedded.has(text) && (folderOf(text) !== parentOf(text) || !(isNative(file) || isFont(file)));
    const cover = this.licenseFiles.coverFor(file, isData);
    if (!cover && isArchive(file))
      return {
        statements: [],
        unread: [{ path: file, reason: "it is an archive, and no license file lies beside it" }],
      };
    return {
      statements: this.prevailing(header, cover ? cover.statement : this.contradiction).filter(
        (each) => !this.isOwn(each),
      ),
      unread: [...(typeof found === "string" ? [{ path: file, reason: found }] : []), ...(cover?.unread ?? [])],
    };
  }

  /** A file's own word outweighs its folder's, but the folder's file has the text that goes with it. */
  private prevailing(written: Header | undefined, around: LicenseStatement | undefined): LicenseClaim["statement"][] {
    if (!written || !around) return [written ?? around ?? []].flat();
    const header = written.hasException
      ? { ...written, license: withExceptionsOf(around.license, written.license) }
      : written;
    if (header.isVague || header.license === UNKNOWN_LICENSE)
      return around.license === UNKNOWN_LICENSE ? [header, around] : [around];
    const [own, folders] = [expressionOf(header.license), expressionOf(around.license)];
    const isSame = implies(folders, own) && implies(own, folders);
    if (header.kind === "font" || !(isSame || header.topmost === around.license)) {
      return [sharesLicense(own, folders) ? { ...header, texts: [...header.texts, ...around.texts] } : header];
    }
    // Only a header tells whether later versions of a GNU license may be used.
    const license = isSame && /GPL/.test(header.license) ? header.license : around.license;
    return [{ ...around, license, isSeconded: true, copyrights: [...around.copyrights, ...header.copyrights] }];
  }

  private isOwn(statement: Header): boolean {
    const found = expressionOf(statement.license);
    if (statement.kind !== "license-file" && lacksException(this.declared, found)) return false;
    if (statement.isVague && this.declared?.terms.some(({ id }) => id.includes("BSD"))) return true;
    // Authors put the notice of one of their licenses on code that the field offers under either.
    const isOwnCode = statement.kind === "header" && isRust(statement.path);
    // A file that collects several texts does not tell which of them are choices, and the field does.
    const isCollection = statement.kind === "license-file" && statement.texts.some(({ ids }) => ids.length > 2);
    return isOwnCode || isCollection ? isAmong(this.declared, found) : implies(this.declared, found);
  }

  private headerOf(path: string): Header | string | undefined {
    return getOrInsert(this.headers, path, () => (mayStateTerms(path) ? this.readStart(path) : undefined));
  }

  private readStart(path: string): Header | string | undefined {
    const { files } = this.subject;
    const head = files.read(path, isCompiled(path) ? MAX_SEARCHED_BYTES : HEAD_BYTES);
    if (!head) return undefined;
    if (!isFont(path) && !looksLikeFont(head)) return readSourceTerms(path, head);
    const names = readFontNames(files.read(path, MAX_FONT_BYTES + 1) ?? head);
    return typeof names === "string" ? names : readFontTerms(path, names);
  }

  private workOf(claims: readonly LicenseClaim[]): BundledWork[] {
    const [first] = claims;
    if (!first) return [];
    const { license, kind, path } = first.statement;
    const statements = [...new Set(claims.map(({ statement }) => statement))];
    const copyrights = [...new Set(statements.flatMap((each) => each.copyrights))].slice(0, MAX_COPYRIGHTS);
    // The copyright lines are kept apart, so one copy of each license's text is enough.
    const texts = [
      ...groupBy(
        statements.flatMap((each) => each.texts),
        ({ ids }) => ids.join(),
      ).values(),
    ]
      .flatMap((alike) => alike.slice(0, 1))
      .slice(0, MAX_TEXTS);
    const [hash = 0] = licenseHashes(this.subject.files.read(path) ?? Buffer.alloc(0));
    return [
      {
        license,
        kind,
        path,
        copyrights,
        texts,
        file: first.file,
        fileCount: claims.length,
        isRustAlone: claims.every(({ file }) => isRust(file)),
        reason: first.reason,
        hash,
      },
    ];
  }
}

/** A file without a header follows those beside it, if all of them allow later versions of their GNU license. */
function withStatedVersions(claims: readonly LicenseClaim[]): LicenseClaim[] {
  const stated = groupBy(
    claims.filter(({ statement }) => statement.isSeconded),
    ({ statement }) => statement.path,
  );
  const agreed = new Map(
    [...stated].map(([path, group]) => [path, [...new Set(group.map(({ statement }) => statement.license))]]),
  );
  return claims.map((claim) => {
    const [license, other] = agreed.get(claim.statement.path) ?? [];
    return license === undefined || other !== undefined
      ? claim
      : { ...claim, statement: { ...claim.statement, license } };
  });
}

/** Each license file is a work of its own, and so are all files that state the same license themselves. */
function workKey({ license, kind, path }: LicenseStatement): string {
  return kind === "license-file" ? `${license}\0${path}` : license;
}

function hasRootAtSide(files: CrateFiles): boolean {
  const { buildScripts, library } = targetsOf(new FileFinder(files));
  return [...buildScripts, ...(library ? [library] : [])].some(({ root }) => isAtSide(root));
}

/** Below the top, such a folder may be a module of the library. */
function isAtSide(path: string): boolean {
  return path.includes("/") && isAside(path.slice(0, path.indexOf("/") + 1));
}
