import type { AuditDatabase } from "./database.ts";
import type { AuditFinding } from "./findings.ts";
import type { AuditInput } from "./inventory.ts";
import type { AuditSettings } from "./settings.ts";

/** The result for one lockfile or binary. */
export interface AuditReport {
  readonly inventory: AuditInput;
  readonly database: AuditDatabase;
  readonly settings: AuditSettings;
  readonly findings: readonly AuditFinding[];
}
