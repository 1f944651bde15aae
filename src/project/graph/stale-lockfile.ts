import { Failure } from "../../base/failure.ts";
import type { Place } from "../../base/place.ts";

/** The lockfile is missing or does not fit the manifests: something that Cargo can mend. */
export class StaleLockfile extends Failure {
  constructor(message: string, place?: Place) {
    super(message, { place, remedy: "run `cargo update --workspace` and commit Cargo.lock" });
  }
}

export function misfit(lockfilePath: string, reason: string, place: Place | undefined): StaleLockfile {
  return new StaleLockfile(`${lockfilePath} no longer fits the manifests: ${reason}`, place);
}
