import type { Package } from "./package.ts";
import { canonicalUrl } from "./source.ts";

/** Cargo names a package as `name`, `name@1.2.3`, `URL`, `URL#1.2.3` or `URL#name@1.2.3`. */
export interface PackageIdSpec {
  readonly name: string;
  readonly version: string | undefined;
  readonly url: string | undefined;
}

export function tryParsePackageIdSpec(text: string): PackageIdSpec | undefined {
  if (!text.includes("/")) return nameAndVersion(text, undefined);
  const [, url, lastSegment = "", fragment] = /^([^#]+:\/\/[^#]*\/([^/#?]+)(?:\?[^#]*)?)(?:#(.+))?$/.exec(text) ?? [];
  if (url === undefined) return undefined;
  if (fragment === undefined) return nameAndVersion(lastSegment, url);
  return nameAndVersion(/^\d/.test(fragment) ? `${lastSegment}@${fragment}` : fragment, url);
}

function nameAndVersion(text: string, url: string | undefined): PackageIdSpec | undefined {
  const [, name, version] = /^([\p{L}\p{N}_-]+)(?:[@:](\d\S*))?$/u.exec(text) ?? [];
  return name === undefined ? undefined : { name, version, url };
}

export function matchesPackageIdSpec({ name, version, url }: PackageIdSpec, candidate: Package): boolean {
  if (name !== candidate.name) return false;
  if (version !== undefined && version !== candidate.version && version !== candidate.version.split("+")[0])
    return false;
  return url === undefined || bareUrl(url) === bareUrl(candidate.source.id);
}

function bareUrl(address: string): string {
  return canonicalUrl(address.replace(/^(?:registry|sparse|git|path)\+/, "").replace(/\?.*/, ""));
}
