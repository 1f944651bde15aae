import { type BinaryLimits, readBinary } from "../../jobs/audit/binary/read-binary.ts";
import type { AuditDatabase } from "../../report/audit/report.ts";
import { type AuditRun, BAD_INPUT, FAILED, openDatabase, scan, writeAuditReport } from "./run.ts";

/** Writes one report per file. A file that cannot be used does not stop the others. */
export async function auditBinaries(run: AuditRun, paths: readonly string[], limits: BinaryLimits): Promise<number> {
  const { environment } = run.context;
  let database: AuditDatabase | undefined;
  const codes = new Set<number>();
  for (const path of paths) {
    const input = await run.session.attempt(() => readBinary(environment, path, limits));
    if (!input) {
      codes.add(BAD_INPUT);
      continue;
    }
    if (!input.isComplete) {
      environment.log(
        "warn",
        `${path} was not built with cargo-auditable, so only the crates that its source paths name are audited`,
      );
    }
    database ??= await openDatabase(run);
    const report = await scan(run, database, input);
    await writeAuditReport(run, report);
    if (report.findings.some(({ fails }) => fails)) codes.add(FAILED);
  }
  return [FAILED, BAD_INPUT].find((code) => codes.has(code)) ?? 0;
}
