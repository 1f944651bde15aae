import { Failure, onFailure } from "../../base/failure.ts";
import { groupBy } from "../../base/group-by.ts";
import type { AdvisoriesConfig } from "../../checks/advisories/config.ts";
import { readDatabases } from "../../checks/advisories/databases.ts";
import type { CheckOptions } from "../../checks/check.ts";
import { kindOf } from "../../evidence/advisories/advisory.ts";
import { advisoriesAffecting } from "../../evidence/advisories/database.ts";
import type { LockChange } from "../../evidence/changes/compare-lockfiles.ts";
import type { LockedPackage } from "../../project/cargo/lockfile.ts";
import { CRATES_IO, isSameSource } from "../../project/cargo/source.ts";
import type { Project } from "../../project/graph/project.ts";
import type { AdvisoryNote, CrateDiff } from "../../report/diff/model.ts";

/** An ignored advisory is listed too. A database that cannot be read gives a `Failure`, and the rest is still shown. */
export async function compareAdvisories(
  project: Project,
  config: AdvisoriesConfig,
  options: CheckOptions,
  changes: readonly LockChange[],
): Promise<Map<LockChange, CrateDiff["advisories"]> | Failure> {
  if (changes.length === 0) return new Map();
  const packages = [...new Set(changes.flatMap(({ before, after }) => [before ?? [], after ?? []].flat()))];
  const matches = await readDatabases(project, config, options, (databases) =>
    advisoriesAffecting(databases, packages),
  ).catch(onFailure((failure) => failure));
  if (matches instanceof Failure) return matches;
  const bySubject = groupBy(
    matches.filter(
      ({ subject: { source }, advisory }) =>
        !advisory.withdrawn && source && isSameSource(source, advisory.source ?? CRATES_IO),
    ),
    ({ subject }) => subject,
  );
  const notesOf = (locked: LockedPackage | undefined): AdvisoryNote[] =>
    ((locked && bySubject.get(locked)) ?? []).map(({ advisory }) => ({
      id: advisory.id,
      kind: kindOf(advisory),
      title: advisory.title,
    }));
  const onlyIn = (one: AdvisoryNote[], other: AdvisoryNote[]): AdvisoryNote[] =>
    one.filter(({ id }) => !other.some((each) => each.id === id));
  return new Map(
    changes.map((change) => {
      const [before, after] = [notesOf(change.before), notesOf(change.after)];
      // No advisory speaks of a fork, which may well have the flaw still.
      const cleared = change.kind === "moved" ? [] : onlyIn(before, after);
      return [change, { cleared, brought: onlyIn(after, before) }];
    }),
  );
}
