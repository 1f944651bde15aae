import { displayUrl } from "../../base/net/address.ts";
import { lockLabels, nameAndVersion } from "../../policy/diagnostics/crate-labels.ts";
import { type Diagnostic, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutEntry, aboutUse } from "../../policy/diagnostics/identity.ts";
import { removable } from "../../policy/diagnostics/removable.ts";
import { CRATES_IO_INDEX } from "../../project/cargo/source.ts";
import type { Workspace } from "../../project/cargo/workspace.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { addressOf } from "./address.ts";
import { type AllowedSource, allowancesOf, type RemoteSource } from "./allowances.ts";
import { sourcesCodes } from "./codes.ts";
import type { SourcesConfig } from "./config.ts";
import { sourceLabels } from "./source-labels.ts";

export function checkAllowedSources({ graph, workspace }: Project, config: SourcesConfig): Diagnostic[] {
  const allowances = allowancesOf(config);
  const bySource = new Map<string, AllowedSource | undefined>();
  const found: Diagnostic[] = [];
  for (const crate of graph.crates) {
    const { source } = crate;
    if (source.kind === "path") continue;
    if (!bySource.has(source.id)) bySource.set(source.id, firstAdmitting(allowances, source));
    const allowance = bySource.get(source.id);
    if (!allowance) found.push(notAllowed(crate, source, workspace, config));
    else if (source.kind === "git" || !source.isCratesIo) found.push(allowed(crate, source, allowance));
  }
  const used = new Set(bySource.values());
  const unused = allowances.filter((allowance) => !used.has(allowance) && allowance.value !== CRATES_IO_INDEX);
  return [...found, ...unused.flatMap((allowance) => unmatched(allowance, config))];
}

function firstAdmitting(allowances: readonly AllowedSource[], source: RemoteSource): AllowedSource | undefined {
  const address = addressOf(source.url, source.kind);
  return allowances.find((allowance) => allowance.admits(source, address));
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
