import { Failure } from "../../base/failure.ts";
import { PRUNE } from "../../evidence/audits/edits/tidy.ts";
import { sortedByKey } from "../../evidence/audits/order.ts";
import { fetchPeerDirectory } from "../../evidence/audits/remote/fetch-import.ts";
import { withEntry } from "../../evidence/audits/store/entries.ts";
import type { Violation } from "../../evidence/audits/store/model.ts";
import type { VetVersion } from "../../evidence/audits/version.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import { type EditResult, editStore, requireThirdParty, tidied } from "./edit.ts";
import type { VetProject } from "./project.ts";
import { authorsOf } from "./reviewer.ts";

interface EntryOptions {
  readonly criteria?: readonly string[];
  readonly notes?: string;
  readonly force?: boolean;
}

export function addExemption(
  project: VetProject,
  name: string,
  version: VetVersion,
  { criteria, notes, force, suggest }: EntryOptions & { readonly suggest: boolean },
): Promise<EditResult> {
  return editStore(project, ({ store }) => {
    if (!force) requireThirdParty(project, store, name);
    const exemption = { version, criteria: criteria ?? [store.config.defaultCriteria], suggest, notes };
    return {
      store: { ...store, config: { ...store.config, exemptions: withEntry(store.config.exemptions, name, exemption) } },
      summary: `Exempted ${name} ${version} as ${exemption.criteria.join(" and ")}.`,
    };
  });
}

export function recordViolation(
  project: VetProject,
  name: string,
  versions: string,
  { criteria, notes, force, who }: EntryOptions & { readonly who?: readonly string[] },
): Promise<EditResult> {
  return editStore(project, async ({ store }) => {
    if (!force) requireThirdParty(project, store, name);
    const violation: Violation = {
      kind: "violation",
      versions,
      criteria: criteria ?? [store.config.defaultCriteria],
      who: await authorsOf(project, who),
      importable: true,
      notes,
      aggregatedFrom: [],
    };
    return {
      store: { ...store, audits: { ...store.audits, audits: withEntry(store.audits.audits, name, violation) } },
      summary: `Recorded that ${name} ${versions} is not ${violation.criteria.join(" or ")}. If that is a vulnerability, tell RustSec too.`,
    };
  });
}

export async function addImport(project: VetProject, name: string, given: readonly string[]): Promise<EditResult> {
  project.requireLive("`deny vet import`");
  const urls = given.length > 0 ? given : await registeredUrls(project, name);
  return editStore(project, async (disk) => {
    const { config } = disk.store;
    const entry = { exclude: [], criteriaMap: new Map(), ...config.imports.get(name), urls };
    const imports = new Map(sortedByKey(new Map(config.imports).set(name, entry)));
    const store = await project.current({ ...disk, store: { ...disk.store, config: { ...config, imports } } });
    return { store: tidied(project, store, () => PRUNE), summary: `Imported the audits of ${name}.` };
  });
}

async function registeredUrls(project: VetProject, name: string): Promise<readonly string[]> {
  const peers = await fetchPeerDirectory((await project.remote()).web);
  const urls = peers.get(name);
  if (urls) return urls;
  throw new Failure(`cargo-vet's registry has no project named '${name}'`, {
    notes: [`it has ${[...peers.keys()].join(", ")}`],
    remedy: didYouMean(name, peers.keys()) ?? "give the address of its audits.toml after the name",
  });
}
