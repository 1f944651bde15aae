import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { runGit } from "../../base/git/program.ts";
import { Criteria } from "../../evidence/audits/criteria.ts";
import type { Store } from "../../evidence/audits/store/model.ts";
import type { VetProject } from "./project.ts";

/** Gives undefined without the key or without git. A repository's own settings count only given `directory`. */
export function gitSetting(environment: Environment, key: string, directory?: string): Promise<string | undefined> {
  const place = directory === undefined ? [] : ["-C", directory];
  return runGit(environment, [...place, "config", "--get", key], `read ${key}`).then(
    (value) => value.trim() || undefined,
    () => undefined,
  );
}

/** Gives the people named by `--who`, or else the user as git would name them in a commit of the store. */
export async function authorsOf(
  { environment, directory }: VetProject,
  who: readonly string[] | undefined,
): Promise<readonly string[]> {
  if (who) return who;
  const [name, email] = await Promise.all(
    ["user.name", "user.email"].map((key) => gitSetting(environment, key, directory)),
  );
  if (name && email) return [`${name} <${email}>`];
  throw new Failure("git has no user.name and user.email to sign the entry with", {
    remedy: 'pass --who "Name <address>", or set them with `git config`',
  });
}

/** Criteria are chosen for a topic. */
export interface Topic {
  readonly title: string;
  likelyCriteria(): readonly string[];
}

export interface AuditStatement {
  readonly text: string;
  /** Each criterion maps to its meaning. */
  readonly meanings: ReadonlyMap<string, string>;
  readonly notes: string | undefined;
}

/** A job may ask these questions of the person who runs it. */
export interface Prompts {
  amendCriteria(title: string, all: readonly string[], guess: readonly string[]): Promise<readonly string[]>;
  /** Has them read the criteria and sign the statement, in a file from `createFile`. Gives their notes. */
  sign(statement: AuditStatement, createFile: (text: string) => string): Promise<string | undefined>;
}

/** Takes the given criteria, or else a guess that the user may amend, and returns their shortest spelling. */
export async function chooseCriteria(
  prompts: Prompts,
  store: Store,
  given: readonly string[] | undefined,
  { title, likelyCriteria }: Topic,
): Promise<string[]> {
  const criteria = new Criteria(store.audits.criteria);
  const names = criteria.all.map(({ name }) => name);
  const chosen = given ?? (await prompts.amendCriteria(title, names, likelyCriteria()));
  if (chosen.length === 0) throw new Failure(`no criteria were chosen for ${title}`, { remedy: "pass --criteria" });
  return criteria.namesOf(criteria.setOf(chosen));
}
