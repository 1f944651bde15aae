import { isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { decodeTextFile } from "../../base/files/read.ts";
import type { GitContext } from "../../base/git/remote.ts";
import { displayUrl } from "../../base/net/address.ts";
import type { TextFile } from "../../base/place.ts";
import { audit, contextFor } from "../../jobs/audit/audit.ts";
import { loadAuditConfig } from "../../jobs/audit/config.ts";
import { fetches, loadDatabase, urlOf } from "../../jobs/audit/database.ts";
import { findLockfile, lockfileInput } from "../../jobs/audit/lockfile.ts";
import { type AuditFlags, type AuditSettings, settingsOf } from "../../jobs/audit/settings.ts";
import { jsonOf } from "../../report/audit/json.ts";
import type { AuditDatabase, AuditInput, AuditReport } from "../../report/audit/report.ts";
import { sarifOf } from "../../report/audit/sarif.ts";
import { summaryOf, textOf } from "../../report/audit/terminal.ts";
import { jsonLine } from "../../report/json/text.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import { loadStyles } from "../../report/terminal/styles.ts";
import { counted } from "../../report/wording.ts";
import type { Session } from "../session.ts";
import type { Terminal } from "../terminal.ts";

/** cargo-audit exits so for a finding, and for a config or database that cannot be used. */
export const FAILED = 1;
/** cargo-audit exits so for a wrong command line, and for a lockfile or binary that cannot be used. */
export const BAD_INPUT = 2;

/** What the subcommands of `deny audit` share. */
export interface AuditRun {
  readonly session: Session;
  readonly settings: AuditSettings;
  readonly context: GitContext;
}

export function startRun(session: Session, flags: AuditFlags): AuditRun {
  const settings = settingsOf(loadAuditConfig(session.environment), flags);
  const context = contextFor(session.environment, settings.offline);
  session.closeAtEnd(context.network);
  return { session, settings, context };
}

/** Writes a line of progress, in Cargo's style. */
export async function showStatus({ session, settings }: AuditRun, verb: string, text: string): Promise<void> {
  if (settings.isQuiet) return;
  const { stderr } = session.output;
  const { ok, strong } = await loadStyles(stderr.hasColor);
  stderr.write(`${ok(strong(verb.padStart(12)))} ${safeLine(text)}\n`);
}

export async function openDatabase(run: AuditRun, refresh = false): Promise<AuditDatabase> {
  const { context, settings } = run;
  if (fetches(context, settings)) await showStatus(run, "Fetching", `advisories from ${displayUrl(urlOf(settings))}`);
  const database = await loadDatabase(context, settings, refresh);
  for (const each of settings.isQuiet ? [] : [database.advisories, ...database.osv])
    await showStatus(run, "Loaded", `${each.count()} advisories from ${each.path}`);
  return database;
}

export async function scan(run: AuditRun, database: AuditDatabase, input: AuditInput): Promise<AuditReport> {
  await showStatus(run, "Scanning", `${input.path} (${counted(input.packages.length, "crate")})`);
  return audit(run.context, run.settings, database, input);
}

export async function writeAuditReport(run: AuditRun, report: AuditReport): Promise<void> {
  const { output, environment } = run.session;
  const { stdout } = output;
  if (run.settings.format === "json") return stdout.write(jsonLine(jsonOf(report)));
  if (run.settings.format === "sarif")
    return stdout.write(jsonLine(sarifOf(report, uriOf(output.cwd, report.input.path))));
  stdout.write(textOf(report, await loadStyles(stdout.hasColor)));
  for (const { level, text } of summaryOf(report)) environment.log(level, text);
  if (report.findings.length === 0) await showStatus(run, "Finished", "with nothing to report");
}

function uriOf(cwd: string, path: string): string {
  const below = relative(cwd, resolve(cwd, path));
  if (!isAbsolute(below)) return below.split(sep).map(encodeURIComponent).join("/");
  return pathToFileURL(below).href;
}

export async function auditLockfile(run: AuditRun, path: string | undefined): Promise<number> {
  const input = await run.session.attempt(async () =>
    path === "-" ? fromStdin(run.session.terminal) : (await readLockfile(run, path)).input,
  );
  if (!input) return BAD_INPUT;
  const report = await scan(run, await openDatabase(run), input);
  await writeAuditReport(run, report);
  return report.findings.some(({ fails }) => fails) ? FAILED : 0;
}

export async function readLockfile(
  { context }: AuditRun,
  path: string | undefined,
): Promise<{ file: TextFile; input: AuditInput }> {
  const file = await findLockfile(context, path);
  return { file, input: lockfileInput(file, path ?? relative(context.environment.cwd, file.path)) };
}

async function fromStdin(terminal: Terminal): Promise<AuditInput> {
  return lockfileInput(decodeTextFile("standard input", await terminal.readStdin()), "Cargo.lock");
}
