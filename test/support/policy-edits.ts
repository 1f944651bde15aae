import { readFileSync } from "node:fs";
import { join } from "node:path";
import { findPolicyFile, readPolicy } from "../../src/jobs/check/load-policy.ts";
import { openProject } from "../../src/jobs/check/open-project.ts";
import { runChecks } from "../../src/jobs/check/run-checks.ts";
import { migratePolicy } from "../../src/jobs/fix/policy/migrate.ts";
import { prunePolicy } from "../../src/jobs/fix/policy/prune.ts";
import type { PolicyNote, PolicyWork } from "../../src/jobs/fix/policy/revision.ts";
import { environmentFor } from "./environment.ts";
import type { TestProject } from "./project.ts";

/** Migrates, prunes and checks a project's policy in this process, without writing it. */
export function policyOf(project: TestProject, more: Partial<PolicyWork["request"]> = {}, options = {}) {
  const environment = environmentFor(project);
  const request = { manifestPath: join(project.directory, "Cargo.toml"), offline: true, locked: true, ...more };
  const path = findPolicyFile(environment, request)?.path ?? "";
  const written = readFileSync(path, "utf8");
  const work = (text: string): PolicyWork => ({ environment, request, options, policy: { path, text } });

  async function check(text = written) {
    const loaded = await readPolicy(environment, request, { path, text });
    const opened = await openProject(environment, request, loaded.policy.graph);
    return runChecks(opened, loaded, options).finally(() => opened.store.close());
  }

  return {
    written,
    check,
    migrate: (text = written) => migratePolicy(work(text)),
    prune: async (text = written) => prunePolicy(work(text), await check(text)),
  };
}

export const linesOf = (notes: readonly PolicyNote[]) => notes.map(({ entry, reason }) => `${entry}: ${reason}`);
