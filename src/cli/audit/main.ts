import { Failure } from "../../base/failure.ts";
import { ID_FORM, isAdvisoryId } from "../../jobs/audit/config.ts";
import { Tool } from "../command-line.ts";
import { lazy } from "../lazy.ts";
import { Session } from "../session.ts";
import { type AuditRequest, auditProgram } from "./program.ts";
import { auditLockfile, BAD_INPUT, FAILED, openDatabase, startRun } from "./run.ts";

export const tool = new Tool({ incomplete: FAILED, misused: BAD_INPUT }, (terminal, perform) =>
  auditProgram(terminal, (request) => {
    const { verbose, color, quiet } = request.options;
    const session = new Session(terminal, { logLevel: verbose ? "debug" : "warn", color }, { hidesProgress: quiet });
    return perform(session, () => dispatch(request, session));
  }),
);

async function dispatch(request: AuditRequest, session: Session): Promise<number> {
  const { options } = request;
  const malformed = options.ignore?.find((id) => !isAdvisoryId(id));
  if (malformed) throw new Failure(`'${malformed}' is not an advisory id`, { remedy: ID_FORM });
  const run = startRun(session, request.command === "update-db" ? { ...options, mustFetch: true } : options);
  switch (request.command) {
    case "lockfile":
      return auditLockfile(run, options.file);
    case "bin":
      return (await lazy.auditBinaries()).auditBinaries(run, request.paths, request.limits);
    case "fix":
      return (await lazy.auditFix()).fixLockfile(run, options.file, request.dryRun);
    case "update-db":
      if (run.context.network.offline) {
        throw new Failure("the advisory database cannot be updated offline", { remedy: "run with network access" });
      }
      await openDatabase(run, true);
      return 0;
  }
}
