import { fetchPublications } from "../../evidence/audits/remote/refresh.ts";
import type { Store } from "../../evidence/audits/store/model.ts";
import type { StoreOnDisk } from "../../evidence/audits/store/open.ts";
import type { Session } from "./session.ts";

/** The store, knowing also who published these crates. */
export async function withPublications(
  session: Session,
  disk: StoreOnDisk,
  store: Store,
  names: readonly string[],
): Promise<Store> {
  const fetched = await fetchPublications(names, disk.store.imported, (await session.remote()).cratesIo);
  return {
    ...store,
    imported: { ...store.imported, publications: new Map([...store.imported.publications, ...fetched]) },
  };
}
