import { Failure } from "../../../base/failure.ts";
import { PRUNE } from "../../../evidence/audits/edits/tidy.ts";
import { sortedByKey } from "../../../evidence/audits/order.ts";
import { fetchPeerDirectory } from "../../../evidence/audits/remote/peer-directory.ts";
import { didYouMean } from "../../../policy/diagnostics/nearest.ts";
import { editStore, tidied } from "../editing.ts";
import type { Session } from "../session.ts";

export async function addImport(session: Session, name: string, given: readonly string[]): Promise<void> {
  session.requireLive("`deny vet import`");
  const urls = given.length > 0 ? given : await registeredUrls(session, name);
  await editStore(session, async (disk) => {
    const { config } = disk.store;
    const entry = { exclude: [], criteriaMap: new Map(), ...config.imports.get(name), urls };
    const imports = new Map(sortedByKey(new Map(config.imports).set(name, entry)));
    const store = await session.current({ ...disk, store: { ...disk.store, config: { ...config, imports } } });
    return { store: tidied(session, store, () => PRUNE), summary: `Imported the audits of ${name}.` };
  });
}

async function registeredUrls(session: Session, name: string): Promise<readonly string[]> {
  const peers = await fetchPeerDirectory((await session.remote()).web);
  const urls = peers.get(name);
  if (urls) return urls;
  throw new Failure(`cargo-vet's registry has no project named '${name}'`, {
    notes: [`it has ${[...peers.keys()].join(", ")}`],
    remedy: didYouMean(name, peers.keys()) ?? "give the address of its audits.toml after the name",
  });
}
