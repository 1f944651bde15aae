import { judgeStore } from "../../../checks/vet/verdict.ts";
import { failOn, type Problem } from "../../../evidence/audits/problem.ts";
import type { StoreOnDisk } from "../../../evidence/audits/store/open.ts";
import { FAILED } from "../exit-codes.ts";
import { printVerdict } from "../output/verdict.ts";
import type { Session } from "../session.ts";

export async function check(session: Session): Promise<number> {
  const { console, allNodes } = session;
  const isLocked = console.options.locked === true;
  const disk = session.read();
  const fetched = session.isLive ? await session.current(disk) : undefined;
  const store = fetched ?? disk.store;
  const { verdict, findings } = judgeStore({
    nodes: allNodes,
    filtered: session.nodes(store),
    disk,
    isLocked,
    fetched,
  });
  // The report shows missing audits and conflicts; any other error takes its place.
  const others = findings.filter(({ code }) => code !== "unvetted" && code !== "violation-conflict");
  failOn(others.filter(({ severity }) => severity === "error"));
  const undecided = isLocked ? [] : await undecidedCopies(session, disk);
  if (!disk.isOlder || fetched) failOn(undecided);

  const suggests = verdict.conclusion === "unvetted" && !isLocked;
  const suggestions = suggests
    ? await (await import("./suggest.ts")).suggestionsFor(session, verdict, store)
    : undefined;
  await console.warn([...undecided, ...others]);
  const passes = !findings.some(({ severity }) => severity === "error");
  if (passes && fetched) await (await import("./record.ts")).record(session, disk, fetched);
  await printVerdict(console, verdict, suggestions);
  return passes ? 0 : FAILED;
}

/** Without `--locked`, each path or git package that looks like a published crate needs `audit-as-crates-io`. */
async function undecidedCopies(session: Session, { store }: StoreOnDisk): Promise<Problem[]> {
  const { auditAsProblems } = await import("../../../evidence/audits/policy/audit-as.ts");
  return auditAsProblems(session.allNodes, store, await session.cratesIoIfOnline());
}
