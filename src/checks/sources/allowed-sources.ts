import { getOrInsert } from "../../base/memoize.ts";
import { displayUrl } from "../../base/net/address.ts";
import type { Placed } from "../../policy/config/shape.ts";
import { type Diagnostic, removable, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutEntry, aboutUse } from "../../policy/diagnostics/identity.ts";
import { lockLabels, nameAndVersion } from "../../policy/diagnostics/labels.ts";
import { CRATES_IO_INDEX, isCratesIo, isCratesIoIndex, type RemoteSource } from "../../project/cargo/source.ts";
import type { Workspace } from "../../project/cargo/workspace.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { type Address, addressOf, isSameAddress, liesBelow } from "./address.ts";
import { sourcesCodes } from "./codes.ts";
import type { SourcesConfig } from "./config.ts";
import { sourceLabels } from "./source-labels.ts";

/** This is an entry of any of the lists that admit sources. */
export interface AllowedSource extends Placed<string> {
  readonly kind: "url" | "owner";
  admits(source: RemoteSource, address: Address | undefined): boolean;
}

/** Lists the entries in the order in which they are tried. Each URL is tried on both kinds of source. */
export function allowedSourcesOf({
  allowRegistry,
  allowGit,
  private: prefixes,
  allowOrg,
}: SourcesConfig): AllowedSource[] {
  return [
    ...allowRegistry.map((entry) => byUrl(entry, addressOf(entry.value, "registry"), isSameAddress)),
    ...allowGit.map((entry) => byUrl(entry, addressOf(entry.value, "git"), isSameAddress)),
    ...prefixes.map((entry) => byUrl(entry, addressOf(entry.value, "registry"), liesBelow)),
    ...allowOrg.github.map((entry) => byOwner(entry, "github.com")),
    ...allowOrg.gitlab.map((entry) => byOwner(entry, "gitlab.com")),
    ...allowOrg.bitbucket.map((entry) => byOwner(entry, "bitbucket.org")),
  ];
}

function byUrl(entry: Placed<string>, allowed: Address | undefined, fits: typeof liesBelow): AllowedSource {
  return {
    ...entry,
    kind: "url",
    admits: (source, address) =>
      isCratesIo(source) ? isCratesIoIndex(entry.value) : !!address && !!allowed && fits(address, allowed),
  };
}

function byOwner(entry: Placed<string>, host: string): AllowedSource {
  return {
    ...entry,
    kind: "owner",
    admits: (source, address) =>
      source.kind === "git" &&
      address?.host === host &&
      address.path.split("/")[1]?.toLowerCase() === entry.value.toLowerCase(),
  };
}

export function checkAllowedSources({ graph, workspace }: Project, config: SourcesConfig): Diagnostic[] {
  const entries = allowedSourcesOf(config);
  const bySource = new Map<string, AllowedSource | undefined>();
  const found: Diagnostic[] = [];
  for (const crate of graph.crates) {
    const { source } = crate;
    if (source.kind === "path") continue;
    const entry = getOrInsert(bySource, source.id, () => firstAdmitting(entries, source));
    if (!entry) found.push(notAllowed(crate, source, workspace, config));
    else if (source.kind === "git" || !source.isCratesIo) found.push(allowed(crate, source, entry));
  }
  const used = new Set(bySource.values());
  const unused = entries.filter((entry) => !used.has(entry) && entry.value !== CRATES_IO_INDEX);
  return [...found, ...unused.flatMap((entry) => unmatched(entry, config))];
}

function firstAdmitting(entries: readonly AllowedSource[], source: RemoteSource): AllowedSource | undefined {
  const address = addressOf(source.url, source.kind);
  return entries.find((entry) => entry.admits(source, address));
}

function notAllowed(crate: Crate, source: RemoteSource, workspace: Workspace, config: SourcesConfig): Diagnostic {
  const isGit = source.kind === "git";
  const url = displayUrl(source.url);
  const finding = {
    message: `${nameAndVersion(crate)} comes from ${url}, which is not an allowed ${isGit ? "repository" : "registry"}`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    labels: sourceLabels(crate, workspace, "not allowed"),
    remedy: addressOf(source.url, source.kind)
      ? `if you trust it, add "${url}" to sources.allow-${source.kind}`
      : "a URL without a host cannot be allowed: use a path dependency, or a server",
  };
  return sourcesCodes.raise(
    "source-not-allowed",
    finding,
    severityOf(isGit ? config.unknownGit : config.unknownRegistry),
  );
}

function allowed(crate: Crate, source: RemoteSource, { kind, place }: AllowedSource): Diagnostic {
  return sourcesCodes.raise(kind === "url" ? "allowed-source" : "allowed-by-organization", {
    message: `${nameAndVersion(crate)} may come from ${displayUrl(source.url)}`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    labels: [...lockLabels(crate, "source", ""), { place, message: "allowed here" }],
  });
}

function unmatched({ kind, value, place }: AllowedSource, config: SourcesConfig): Diagnostic[] {
  const key = kind === "url" ? "unusedAllowedSource" : "unusedAllowedOrg";
  // A policy that admits every source makes no use of its lists, and hears of them only if it asks to.
  if (config.unknownGit === "allow" && config.unknownRegistry === "allow" && !config.places[key]) return [];
  const finding = {
    message: `no crate needs the allowed ${kind === "url" ? `source ${displayUrl(value)}` : `owner '${value}'`}`,
    identity: aboutEntry(place),
    labels: [{ place, message: "allows nothing" }],
    ...removable(place),
  };
  const code = kind === "url" ? "unmatched-source" : "unmatched-organization";
  return [sourcesCodes.raise(code, finding, severityOf(config[key]))];
}
