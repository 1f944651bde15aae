import { contentIdOf } from "../../evidence/changes/compare-lockfiles.ts";
import type { Arrival } from "../../evidence/changes/examine.ts";
import { aboutSpec, formatSpec, isAheadOf, matchesSpec } from "../../policy/config/package-spec.ts";
import { type Diagnostic, removable, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import type { LockedPackage, Lockfile } from "../../project/cargo/lockfile.ts";
import { reviewCodes } from "./codes.ts";
import type { Acceptance, ReviewConfig } from "./config.ts";

export function acceptanceOf({ accept }: ReviewConfig, arrival: Arrival): Acceptance | undefined {
  return accept.find((entry) => covers(entry, arrival.after) && (entry.checksum || !needsChecksum(arrival)));
}

/** Spells the entry that would accept an arrival. */
export function entryFor(arrival: Arrival): string {
  const { name, after } = arrival;
  const checksum = needsChecksum(arrival) ? `, checksum = "${contentIdOf(after) ?? "..."}"` : "";
  return `{ crate = "${name}@${after.version}"${checksum}, reason = "..." }`;
}

/** An entry stays while its version is locked, since a comparison with an older revision needs it again. */
export function unusedAcceptances(config: ReviewConfig, { packages }: Lockfile): Diagnostic[] {
  return config.accept
    .filter((entry) => !packages.some((locked) => covers(entry, locked)))
    .map(({ spec, place }) => {
      const finding = {
        message: `'${formatSpec(spec)}' is accepted, but is not in the lockfile`,
        identity: aboutSpec(spec),
        labels: [{ place: spec.place, message: "matches no locked crate" }],
        ...removable(place),
        isEntryAhead: isAheadOf(spec, packages),
      };
      return reviewCodes.raise("unused-acceptance", finding, severityOf(config.unusedAcceptance));
    });
}

function covers({ spec, checksum }: Acceptance, locked: LockedPackage): boolean {
  return matchesSpec(spec, locked) && (checksum === undefined || checksum === contentIdOf(locked));
}

/** An entry that was written for the earlier content must not pass whatever takes its version. */
function needsChecksum({ namesakes, after }: Arrival): boolean {
  // An entry matches a version whatever its build metadata.
  const [release] = after.version.split("+");
  return after.source?.kind === "git" || namesakes.some(({ version }) => version.split("+")[0] === release);
}
