import type { Database } from "../../evidence/advisories/database.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutCrate, aboutEntry } from "../../policy/diagnostics/identity.ts";
import { inDoubt } from "../../policy/diagnostics/removable.ts";
import { advisoriesCodes } from "./codes.ts";
import type { AdvisoriesConfig } from "./config.ts";
import type { AdvisoryIgnore } from "./ignore-config.ts";
import type { Judged } from "./ignores.ts";
import { asUnused, entryLabels } from "./labels.ts";

export function withdrawn({ advisory, crate, ignore }: Judged): Diagnostic[] {
  if (!ignore) return [];
  return [
    advisoriesCodes.raise("advisory-withdrawn", {
      message: `${advisory.id} was withdrawn on ${advisory.withdrawn}`,
      identity: aboutCrate(crate, { details: [advisory.id] }),
      subjects: [{ crate }],
      ...asUnused(ignore, "still ignored here"),
    }),
  ];
}

/** The ignored ids that no finding has. */
export function unusedIgnores(
  config: AdvisoriesConfig,
  judged: readonly Judged[],
  databases: readonly Database[],
): Diagnostic[] {
  const used = new Set(judged.map(({ advisory }) => advisory.id));
  const unused = config.ignore.advisories.filter((entry) => !used.has(entry.id));
  const unknown = unused.filter(({ id }) => !databases.some((database) => database.has(id)));
  return [
    ...unknown.map((entry) => unknownAdvisory(entry, judged)),
    ...unused.map((entry) => {
      const finding = {
        message: `${entry.id} is ignored, but affects no crate`,
        identity: aboutEntry(entry.places.id),
        ...asUnused(entry, "matches no finding"),
        // The advisory may be newer than this copy of the database, or in a database that was not read.
        ...(unknown.includes(entry) && inDoubt(entry.place, "remove it if an up-to-date database lacks the id too")),
      };
      return advisoriesCodes.raise("advisory-not-detected", finding, severityOf(config.unusedIgnoredAdvisory));
    }),
  ];
}

function unknownAdvisory(entry: AdvisoryIgnore, judged: readonly Judged[]): Diagnostic {
  const aliased = judged.find(({ advisory }) => advisory.aliases.includes(entry.id))?.advisory;
  return advisoriesCodes.raise("unknown-advisory", {
    message: `${entry.id} is in no advisory database`,
    identity: aboutEntry(entry.places.id),
    labels: entryLabels(entry, "unknown id"),
    remedy: aliased ? `that is an alias: write "${aliased.id}"` : "correct the id, or remove the entry",
    unusedEntry: entry.place,
  });
}
