import { Failure } from "../../../base/failure.ts";
import type { Package } from "../../cargo/package.ts";
import type { RegistrySource } from "../../cargo/source.ts";
import { andThen } from "../batches.ts";
import type { StoreContext } from "../context.ts";
import type { Release } from "../crate-store.ts";
import { knownIndexAddress } from "../index/address.ts";
import { releaseOf } from "../index/record.ts";
import type { RemoteIndex } from "../index/remote-index.ts";
import type { Catalogue, Eventually } from "./provider.ts";

/**
 * A vendor directory knows nothing of yanks, so its registry is asked. Projects vendor in order to work without that
 * registry, though: if it is out of reach, the run warns and goes on with the entries that are on this machine.
 */
export class VendoredCatalogue implements Catalogue {
  private readonly context: StoreContext;
  private readonly upstream: RemoteIndex;
  private mayFetch: boolean;

  constructor(context: StoreContext, registry: RegistrySource, upstream: RemoteIndex) {
    this.context = context;
    this.upstream = upstream;
    this.mayFetch = !context.network.offline && knownIndexAddress(registry, context) !== undefined;
  }

  release(wanted: Package): Eventually<Release | undefined> {
    const record = this.attempt((mayFetch) => this.upstream.currentRecord(wanted, mayFetch));
    return andThen(record, (found) => found && releaseOf(wanted.version, found));
  }

  versions(name: string, insist: boolean): Eventually<readonly Release[] | undefined> {
    if (insist) return this.upstream.releases(name, true);
    return this.attempt((mayFetch) => this.upstream.releases(name, mayFetch));
  }

  private attempt<T>(ask: (mayFetch: boolean) => Eventually<T>): Eventually<T> {
    const answer = ask(this.mayFetch);
    if (!(answer instanceof Promise)) return answer;
    return answer.catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      if (this.mayFetch) {
        this.context.environment.log("warn", `the yank status of vendored crates may be out of date: ${error.message}`);
      }
      this.mayFetch = false;
      return ask(false);
    });
  }
}
