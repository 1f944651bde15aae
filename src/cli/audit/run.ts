import { isAbsolute, relative, resolve, sep } from "node:path";
import type { GitContext } from "../../base/git/remote.ts";
import { displayUrl } from "../../base/net/address.ts";
import { refreshInterval } from "../../base/net/refresh.ts";
import { audit, contextFor } from "../../jobs/audit/auditor.ts";
import { loadAuditConfig } from "../../jobs/audit/config.ts";
import { type AuditDatabase, fetches, loadDatabase, urlOf } from "../../jobs/audit/database.ts";
import type { AuditInput } from "../../jobs/audit/inventory.ts";
import { jsonOf } from "../../jobs/audit/json.ts";
import type { AuditReport } from "../../jobs/audit/report.ts";
import { type AuditFlags, type AuditSettings, settingsOf } from "../../jobs/audit/settings.ts";
import { summaryOf, textOf } from "../../jobs/audit/terminal.ts";
import { jsonLine } from "../../report/json/text.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import { loadStyles } from "../../report/terminal/styles.ts";
import { counted } from "../../report/wording.ts";
import type { Session } from "../session.ts";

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

export async function openDatabase(
  run: AuditRun,
  maxAge: number = refreshInterval(run.context.environment),
): Promise<AuditDatabase> {
  const { context, settings } = run;
  if (fetches(context, settings)) await showStatus(run, "Fetching", `advisories from ${displayUrl(urlOf(settings))}`);
  const database = await loadDatabase(context, settings, maxAge);
  const { advisories } = database;
  if (!settings.isQuiet)
    await showStatus(run, "Loaded", `${advisories.count()} advisories from ${advisories.directory}`);
  return database;
}

export async function scan(run: AuditRun, database: AuditDatabase, inventory: AuditInput): Promise<AuditReport> {
  await showStatus(run, "Scanning", `${inventory.path} (${counted(inventory.packages.length, "crate")})`);
  return audit(run.context, run.settings, database, inventory);
}

export async function writeAuditReport(run: AuditRun, report: AuditReport): Promise<void> {
  const { output, environment } = run.session;
  const { stdout } = output;
  if (run.settings.format === "json") return stdout.write(jsonLine(jsonOf(report)));
  if (run.settings.format === "sarif") {
    const { sarifOf } = await import("../../jobs/audit/sarif.ts");
    return stdout.write(jsonLine(sarifOf(report, await uriOf(output.cwd, report.inventory.path))));
  }
  stdout.write(textOf(report, await loadStyles(stdout.hasColor)));
  for (const { level, text } of summaryOf(report)) environment.log(level, text);
  if (report.findings.length === 0) await showStatus(run, "Finished", "with nothing to report");
}

async function uriOf(cwd: string, path: string): Promise<string> {
  const below = relative(cwd, resolve(cwd, path));
  if (!isAbsolute(below)) return below.split(sep).map(encodeURIComponent).join("/");
  return (await import("node:url")).pathToFileURL(below).href;
}
