import { dirname } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { examineChanges, packageOf } from "../../../evidence/changes/examine.ts";
import { isVendored } from "../../../evidence/changes/read-earlier.ts";
import { openProject, type ProjectRequest } from "../open-project.ts";
import { baseAt } from "./review-base.ts";
import { findRevision } from "./revision.ts";

/** Downloads what a comparison with a revision reads besides today's crates. */
export async function fetchEarlier(environment: Environment, request: ProjectRequest, name: string): Promise<void> {
  const revision = await findRevision(environment, dirname(request.manifestPath), name);
  const project = await openProject(environment, request);
  try {
    const base = await baseAt(revision, project, request);
    // Only the review knows which releases it measures against, and whose publish times it needs.
    const { changes } = await examineChanges(project, base);
    const earlier = changes.flatMap(({ before }) => packageOf(before));
    const remote = earlier.filter((each) => !isVendored(each, project.cargoConfig));
    await project.store.prefetch(remote).catch((error) => {
      if (!(error instanceof Failure)) throw error;
      // A registry deletes a malicious version, and that must not stop the change that leaves it.
      environment.log("warn", `cannot fetch all the crates of '${name}': ${error.message}`);
    });
  } finally {
    await project.store.close();
  }
}
