import { policyKeyProblems } from "../../../evidence/audits/policy/policy-keys.ts";
import { evidentStandIns } from "../../../evidence/audits/policy/stand-ins.ts";
import { failOn, type Problem } from "../../../evidence/audits/problem.ts";
import { overlookedViolations } from "../../../evidence/audits/resolver/overlooked.ts";
import { resolve } from "../../../evidence/audits/resolver/resolve.ts";
import { unknownKeyProblems } from "../../../evidence/audits/store/layout.ts";
import type { StoreOnDisk } from "../../../evidence/audits/store/open.ts";
import { FAILED } from "../exit-codes.ts";
import { printVerdict } from "../output/verdict.ts";
import type { Session } from "../session.ts";

export async function check(session: Session): Promise<number> {
  const { console, allNodes } = session;
  const isLocked = console.options.locked === true;
  const disk = await session.open();
  const store = await session.current(disk);
  const problems = await policyProblems(session, disk);
  // A live run rewrites the store in today's format, which has to meet today's rules.
  if (disk.isOlder && !session.isLive) await console.warn(problems);
  else failOn(problems);

  const verdict = resolve(session.nodes(store), store);
  const suggests = verdict.conclusion === "unvetted" && !isLocked;
  const suggestions = suggests
    ? await (await import("./suggest.ts")).suggestionsFor(session, verdict, store)
    : undefined;
  await console.warn([
    ...unknownKeyProblems(disk),
    ...evidentStandIns(allNodes, disk.store),
    ...overlookedViolations(verdict, store),
  ]);
  if (verdict.conclusion === "success" && session.isLive)
    await (await import("./record.ts")).record(session, disk, store);
  await printVerdict(console, verdict, suggestions);
  return verdict.conclusion === "success" ? 0 : FAILED;
}

async function policyProblems(session: Session, { store }: StoreOnDisk): Promise<Problem[]> {
  const problems = policyKeyProblems(session.allNodes, store.config.policies);
  if (problems.length > 0 || session.console.options.locked) return problems;
  const { auditAsProblems } = await import("../../../evidence/audits/policy/audit-as.ts");
  return auditAsProblems(session.allNodes, store, await session.cratesIoIfOnline());
}
