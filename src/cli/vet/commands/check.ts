import { policyKeyProblems } from "../../../vet/policy/policy-keys.ts";
import { evidentStandIns } from "../../../vet/policy/stand-ins.ts";
import { failOn } from "../../../vet/problem.ts";
import { overlookedViolations } from "../../../vet/resolver/overlooked.ts";
import { resolve } from "../../../vet/resolver/resolve.ts";
import { unknownKeyProblems } from "../../../vet/store/layout.ts";
import { FAILED } from "../exit-codes.ts";
import { printVerdict } from "../output/verdict.ts";
import type { Session } from "../session.ts";

export async function check(session: Session): Promise<number> {
  const { console, allNodes } = session;
  const isLocked = console.options.locked === true;
  const disk = await session.open();
  const store = await session.current(disk);
  failOn(policyKeyProblems(allNodes, store.config.policies));
  if (!isLocked) {
    const { auditAsProblems } = await import("../../../vet/policy/audit-as.ts");
    failOn(await auditAsProblems(allNodes, disk.store, await session.cratesIoIfOnline()));
  }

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
