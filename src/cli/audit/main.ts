import { type Command, CommanderError } from "commander";
import { Failure } from "../../base/failure.ts";
import { ID_FORM, isAdvisoryId } from "../../jobs/audit/config.ts";
import type { Channel, Output } from "../../report/report.ts";
import { writeLog } from "../../report/write.ts";
import { usesColor } from "../color.ts";
import type { OutputStream, Terminal, Tool } from "../terminal.ts";
import { BAD_INPUT, FAILED } from "./exit-codes.ts";
import { attempt } from "./failures.ts";
import { auditLockfile } from "./lockfile.ts";
import { type AuditRequest, auditProgram } from "./program.ts";
import { AuditSession } from "./session.ts";

export const audit: Tool = async (args, terminal) => {
  let request: AuditRequest | undefined;
  try {
    auditProgram(terminal, (parsed) => {
      request = parsed;
    }).parse(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : BAD_INPUT;
  }
  return request ? perform(request, terminal) : BAD_INPUT;
};

export function commandTree(terminal: Terminal): Command {
  return auditProgram(terminal, () => undefined);
}

async function perform(request: AuditRequest, terminal: Terminal): Promise<number> {
  const { options } = request;
  const environment = terminal.environment((level, text) => writeLog(level, text, output), !options.quiet);
  const channel = (stream: OutputStream): Channel => ({
    hasColor: usesColor(options.color, stream, environment.variables),
    write: (text) => stream.write(text),
  });
  const output: Output = {
    format: "human",
    logLevel: options.verbose ? "debug" : "warn",
    stdout: channel(terminal.stdout),
    stderr: channel(terminal.stderr),
    cwd: environment.cwd,
  };
  const exitCode = await attempt(output, async () => {
    const malformed = options.ignore?.find((id) => !isAdvisoryId(id));
    if (malformed) throw new Failure(`'${malformed}' is not an advisory id`, { remedy: ID_FORM });
    const session = new AuditSession(
      environment,
      output,
      request.command === "update-db" ? { ...options, mustFetch: true } : options,
    );
    try {
      return await dispatch(request, session, terminal);
    } finally {
      await session.context.network.close();
    }
  });
  return exitCode ?? FAILED;
}

async function dispatch(request: AuditRequest, session: AuditSession, terminal: Terminal): Promise<number> {
  switch (request.command) {
    case "lockfile":
      return auditLockfile(session, terminal, request.options.file);
    case "bin":
      return (await import("./binaries.ts")).auditBinaries(session, request.paths, request.limits);
    case "fix":
      return (await import("./fix.ts")).fixLockfile(session, request.options.file, request.dryRun);
    case "update-db":
      if (session.context.network.offline) {
        throw new Failure("the advisory database cannot be updated offline", { remedy: "run with network access" });
      }
      await session.database(0);
      return 0;
  }
}
