import { createInterface } from "node:readline/promises";
import { Failure } from "../../base/failure.ts";
import type { Criteria } from "../../evidence/audits/criteria.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import type { Console } from "./console.ts";

export async function ask(question: string): Promise<string> {
  const lines = createInterface({ input: process.stdin, output: process.stdout });
  try {
    const closed = new Promise<undefined>((resolve) => lines.once("close", () => resolve(undefined)));
    const answer = await Promise.race([lines.question(question).catch(() => undefined), closed]);
    if (answer === undefined) throw new Failure("stopped without an answer; nothing was changed");
    return answer.trim();
  } finally {
    lines.close();
  }
}

/** What criteria are chosen for. */
export interface Topic {
  readonly title: string;
  likelyCriteria(): readonly string[];
}

/** The criteria that were given, or else a guess that the user may amend; in their shortest spelling. */
export async function chooseCriteria(
  console: Console,
  criteria: Criteria,
  given: readonly string[] | undefined,
  { title, likelyCriteria }: Topic,
): Promise<string[]> {
  const chosen = new Set(given ?? likelyCriteria());
  while (!given && console.isInteractive) {
    const menu = criteria.all.map(({ name }, index) => `  ${index + 1}. [${chosen.has(name) ? "x" : " "}] ${name}`);
    console.print(...[`Criteria for ${title}:`, ...menu].map(safeLine));
    const answer = await ask("A number switches one on or off, Enter accepts: ");
    if (answer === "") break;
    const name = criteria.all[Number(answer) - 1]?.name;
    if (name !== undefined && !chosen.delete(name)) chosen.add(name);
  }
  if (chosen.size === 0) throw new Failure(`no criteria were chosen for ${title}`, { remedy: "pass --criteria" });
  return criteria.namesOf(criteria.setOf([...chosen]));
}
