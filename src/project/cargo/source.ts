import { pathToFileURL } from "node:url";
import type { GitReference } from "../../base/git/remote.ts";
import { memoized } from "../../base/memoize.ts";
import { indexHashes } from "./index-hash.ts";

export interface RegistrySource {
  readonly kind: "registry";
  /** A lockfile spells the id as `registry+URL` or `sparse+URL`. */
  readonly id: string;
  /** The index address has no prefix here. */
  readonly url: string;
  readonly isSparse: boolean;
  readonly isCratesIo: boolean;
}

export type { GitReference };

export interface GitSource {
  readonly kind: "git";
  /** The id is spelled as in a lockfile, without the commit: `git+URL?branch=NAME`. */
  readonly id: string;
  readonly url: string;
  readonly reference: GitReference;
  /** The commit is known for a locked package, but not for a declaration. */
  readonly commit: string | undefined;
}

export interface PathSource {
  readonly kind: "path";
  /** `path+file://...` */
  readonly id: string;
  readonly directory: string;
}

export type RemoteSource = RegistrySource | GitSource;
export type Source = RemoteSource | PathSource;

export const CRATES_IO_INDEX = "https://github.com/rust-lang/crates.io-index";

export const CRATES_IO: RegistrySource = {
  kind: "registry",
  id: `registry+${CRATES_IO_INDEX}`,
  url: CRATES_IO_INDEX,
  isSparse: false,
  isCratesIo: true,
};

/**
 * Cargo's folders for the sparse index of crates.io end in this hash. It tells that address from the rest of its
 * domain.
 */
const CRATES_IO_SPARSE_HASH = "1949cf8c6b5b557f";

export function isCratesIo(source: Source | undefined): boolean {
  return source?.kind === "registry" && source.isCratesIo;
}

/** crates.io has two index addresses. Either is recognised with or without its prefix. */
export function isCratesIoIndex(address: string): boolean {
  const url = address.replace(/^registry\+/, "");
  return canonicalUrl(url) === CRATES_IO_INDEX || isCratesIoSparseIndex(url.replace(/^sparse\+/, ""));
}

/** The hash is slow, and each of a lockfile's entries may ask. */
const isCratesIoSparseIndex = memoized((url: string): boolean => {
  if (!/\.crates\.io\b/i.test(url) || !URL.canParse(url)) return false;
  return indexHashes(`sparse+${new URL(url).href}`).includes(CRATES_IO_SPARSE_HASH);
});

/** The address is spelled as in Cargo's config: a plain URL for git, `sparse+URL` otherwise. */
export function registrySource(address: string): RegistrySource {
  const isSparse = address.startsWith("sparse+");
  const url = address.replace(/^(?:registry|sparse)\+/, "");
  if (!isSparse && canonicalUrl(url) === CRATES_IO_INDEX) return CRATES_IO;
  const isCratesIo = isSparse && isCratesIoSparseIndex(url);
  return { kind: "registry", id: `${isSparse ? "sparse" : "registry"}+${url}`, url, isSparse, isCratesIo };
}

export function gitSource(url: string, reference: GitReference, commit?: string): GitSource {
  const query = reference.kind === "default" ? "" : `?${new URLSearchParams([[reference.kind, reference.name]])}`;
  return { kind: "git", id: `git+${url}${query}`, url, reference, commit };
}

export function pathSource(directory: string): PathSource {
  return {
    kind: "path",
    directory,
    get id(): string {
      return `path+${pathToFileURL(directory).href}`;
    },
  };
}

/** Reads the `source` of a lockfile entry. */
export function tryParseSource(id: string): RegistrySource | GitSource | undefined {
  if (id === CRATES_IO.id) return CRATES_IO;
  if (/^(?:registry|sparse)\+[a-z][a-z0-9+.-]*:/i.test(id)) return registrySource(id);
  const [, url, query, commit] = /^git\+([a-z][a-z0-9+.-]*:[^?#]+)(?:\?([^#]*))?(?:#(.*))?$/i.exec(id) ?? [];
  if (url === undefined) return undefined;
  return { ...gitSource(url, referenceIn(query ?? ""), commit), id: query ? `git+${url}?${query}` : `git+${url}` };
}

function referenceIn(query: string): GitReference {
  let reference: GitReference = { kind: "default" };
  for (const [key, name] of new URLSearchParams(query)) {
    if (key === "branch" || key === "ref") reference = { kind: "branch", name };
    else if (key === "tag" || key === "rev") reference = { kind: key, name };
  }
  return reference;
}

/**
 * Cargo compares addresses without a final `/` or `.git`, and GitHub's in lower case over HTTPS. An address with
 * `sparse+` loses only the `/`, since a web server may well keep two indexes at `/a/` and `/a.git/`.
 */
export function canonicalUrl(address: string): string {
  const url = (URL.canParse(address) ? new URL(address).href : address).replace(/\/$/, "");
  if (/^[a-z]+\+/i.test(url)) return url;
  const onGitHub = /^[a-z]+:\/\/(?:[^@/]*@)?github\.com(?:[:/]|$)/i.test(url);
  return (onGitHub ? url.toLowerCase().replace(/^[a-z]+:/, "https:") : url).replace(/\.git$/, "");
}

/** Spells a registry's index as Cargo's configuration does. */
export function indexUrlOf({ url, isSparse }: Pick<RegistrySource, "url" | "isSparse">): string {
  return isSparse ? `sparse+${url}` : url;
}

/** Tells whether the two offer the same packages, as both indexes of crates.io do. The commit plays no part. */
export function isSameSource(a: Source, b: Source): boolean {
  return (isCratesIo(a) && isCratesIo(b)) || isSameSourceId(a, b);
}

/** Tells whether Cargo takes the two for one source. A lockfile may list a crate once for each index of crates.io. */
export function isSameSourceId(a: Source, b: Source): boolean {
  if (a === b) return true;
  if (a.kind === "path" || b.kind === "path") {
    return a.kind === "path" && b.kind === "path" && a.directory === b.directory;
  }
  if (a.id === b.id) return true;
  if (a.kind === "registry" || b.kind === "registry") {
    return a.kind === "registry" && b.kind === "registry" && canonicalIndex(a) === canonicalIndex(b);
  }
  return canonicalUrl(a.url) === canonicalUrl(b.url) && referenceKey(a.reference) === referenceKey(b.reference);
}

function canonicalIndex({ url, isSparse }: RegistrySource): string {
  return canonicalUrl(indexUrlOf({ url: URL.canParse(url) ? new URL(url).href : url, isSparse }));
}

function referenceKey(reference: GitReference): string {
  // Lockfiles before version 4 do not escape the name, so a `+` in it is read back as a blank.
  return reference.kind === "default" ? "" : `${reference.kind}=${reference.name.replaceAll("+", " ")}`;
}
