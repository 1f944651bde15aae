import { Cache } from "../../base/cache/cache.ts";
import { dayOf } from "../../evidence/audits/days.ts";
import { configuredStore, openStore } from "../../evidence/audits/store/open.ts";
import { ParseCache } from "../../evidence/audits/store/parse-cache.ts";
import type { ProjectBase } from "../../project/graph/project.ts";

/** Gives the versions of a crate that the vet store names. No other can pass, so no other needs to be tried. */
export function versionsInVetStore(
  { environment, workspace }: ProjectBase,
  storePath: string | undefined,
): (name: string) => Set<string> {
  const cache = new ParseCache(new Cache(environment), workspace.directory);
  const { config, audits, imported } = openStore(
    configuredStore(workspace, storePath),
    dayOf(environment.now),
    cache,
  ).store;
  return (name) => {
    const entries = [audits, ...imported.audits.values()].flatMap((file) => file.audits.get(name) ?? []);
    const others = [config.exemptions, imported.publications, imported.unpublished];
    return new Set([
      ...entries.flatMap((entry) => (entry.kind === "audit" ? entry.to : [])),
      ...others.flatMap((table) => (table.get(name) ?? []).map(({ version }) => version)),
    ]);
  };
}
