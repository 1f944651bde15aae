import { relative } from "node:path";
import { decodeTextFile } from "../../base/files/text-file.ts";
import type { TextFile } from "../../base/place.ts";
import type { AuditInput } from "../../jobs/audit/inventory.ts";
import { findLockfile, inventoryOf } from "../../jobs/audit/lockfile.ts";
import type { Terminal } from "../terminal.ts";
import { BAD_INPUT, FAILED } from "./exit-codes.ts";
import { type AuditRun, openDatabase, scan, writeAuditReport } from "./run.ts";

export async function auditLockfile(run: AuditRun, path: string | undefined): Promise<number> {
  const inventory = await run.session.attempt(async () =>
    path === "-" ? fromStdin(run.session.terminal) : (await readInventory(run, path)).inventory,
  );
  if (!inventory) return BAD_INPUT;
  const report = await scan(run, await openDatabase(run), inventory);
  await writeAuditReport(run, report);
  return report.findings.some(({ fails }) => fails) ? FAILED : 0;
}

export async function readInventory(
  { context }: AuditRun,
  path: string | undefined,
): Promise<{ file: TextFile; inventory: AuditInput }> {
  const file = await findLockfile(context, path);
  return { file, inventory: inventoryOf(file, path ?? relative(context.environment.cwd, file.path)) };
}

async function fromStdin(terminal: Terminal): Promise<AuditInput> {
  return inventoryOf(decodeTextFile("standard input", await terminal.readStdin()), "Cargo.lock");
}
