import { type BinaryLimits, readBinary } from "../../jobs/audit/binary/read-binary.ts";
import { BAD_INPUT, FAILED } from "./exit-codes.ts";
import { attempt } from "./failures.ts";
import type { AuditSession } from "./session.ts";

/** One report per file. A file that cannot be used does not stop the others. */
export async function auditBinaries(
  session: AuditSession,
  paths: readonly string[],
  limits: BinaryLimits,
): Promise<number> {
  const { environment } = session.context;
  const codes = new Set<number>();
  for (const path of paths) {
    const inventory = await attempt(session.output, () => readBinary(environment, path, limits));
    if (!inventory) {
      codes.add(BAD_INPUT);
      continue;
    }
    if (!inventory.isComplete) {
      environment.log(
        "warn",
        `${path} was not built with cargo-auditable, so only the crates that its source paths name are audited`,
      );
    }
    const report = await session.audit(inventory);
    await session.write(report);
    if (report.findings.some(({ fails }) => fails)) codes.add(FAILED);
  }
  return [FAILED, BAD_INPUT].find((code) => codes.has(code)) ?? 0;
}
