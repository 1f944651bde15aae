import { isAbsolute, relative, resolve, sep } from "node:path";
import type { Environment } from "../../base/environment.ts";
import type { GitContext } from "../../base/git/remote.ts";
import { displayUrl } from "../../base/net/address.ts";
import { refreshInterval } from "../../base/net/refresh.ts";
import { audit, contextFor } from "../../jobs/audit/auditor.ts";
import { loadAuditConfig } from "../../jobs/audit/config.ts";
import { type AuditDatabase, fetches, loadDatabase, urlOf } from "../../jobs/audit/database.ts";
import type { Inventory } from "../../jobs/audit/inventory.ts";
import { jsonOf } from "../../jobs/audit/json.ts";
import type { AuditReport } from "../../jobs/audit/report.ts";
import { type AuditFlags, type AuditSettings, settingsOf } from "../../jobs/audit/settings.ts";
import { summaryOf, textOf } from "../../jobs/audit/terminal.ts";
import { jsonLine } from "../../report/json/text.ts";
import type { Output } from "../../report/report.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import { loadStyles } from "../../report/terminal/styles.ts";
import { counted } from "../../report/wording.ts";
import { writeLog } from "../../report/write.ts";

/** What the subcommands of `deny audit` share. */
export class AuditSession {
  readonly settings: AuditSettings;
  readonly context: GitContext;
  readonly output: Output;
  private loaded: AuditDatabase | undefined;

  constructor(environment: Environment, output: Output, flags: AuditFlags) {
    this.settings = settingsOf(loadAuditConfig(environment), flags);
    this.context = contextFor(environment, this.settings.offline);
    this.output = output;
  }

  /** A line of progress, in Cargo's style. */
  async status(verb: string, text: string): Promise<void> {
    if (this.settings.isQuiet) return;
    const { ok, strong } = await loadStyles(this.output.stderr.hasColor);
    this.output.stderr.write(`${ok(strong(verb.padStart(12)))} ${safeLine(text)}\n`);
  }

  async database(maxAge: number = refreshInterval(this.context.environment)): Promise<AuditDatabase> {
    if (this.loaded) return this.loaded;
    if (fetches(this.context, this.settings))
      await this.status("Fetching", `advisories from ${displayUrl(urlOf(this.settings))}`);
    this.loaded = await loadDatabase(this.context, this.settings, maxAge);
    const { advisories } = this.loaded;
    if (!this.settings.isQuiet)
      await this.status("Loaded", `${advisories.count()} advisories from ${advisories.directory}`);
    return this.loaded;
  }

  async audit(inventory: Inventory): Promise<AuditReport> {
    const database = await this.database();
    await this.status("Scanning", `${inventory.path} (${counted(inventory.packages.length, "crate")})`);
    return audit(this.context, this.settings, database, inventory);
  }

  async write(report: AuditReport): Promise<void> {
    const { stdout } = this.output;
    if (this.settings.format === "json") return stdout.write(jsonLine(jsonOf(report)));
    if (this.settings.format === "sarif") {
      const { sarifOf } = await import("../../jobs/audit/sarif.ts");
      return stdout.write(jsonLine(sarifOf(report, await this.uriOf(report.inventory.path))));
    }
    stdout.write(textOf(report, await loadStyles(stdout.hasColor)));
    for (const { level, text } of summaryOf(report)) writeLog(level, text, this.output);
    if (report.findings.length === 0) await this.status("Finished", "with nothing to report");
  }

  private async uriOf(path: string): Promise<string> {
    const { cwd } = this.output;
    const below = relative(cwd, resolve(cwd, path));
    if (!isAbsolute(below)) return below.split(sep).map(encodeURIComponent).join("/");
    return (await import("node:url")).pathToFileURL(below).href;
  }
}
