import { setTimeout as sleep } from "node:timers/promises";
import { displayUrl } from "../net/address.ts";
import { backoff } from "../net/retry.ts";
import { GitRefusal, runGit } from "./program.ts";
import { type ProgramTarget, programEnvironment } from "./program-settings.ts";
import type { GitContext, Remote } from "./remote.ts";
import { sshPlaceOf, withSshOptions } from "./ssh.ts";

const EVERYTHING = ["+refs/heads/*:refs/remotes/origin/*", "+refs/tags/*:refs/tags/*"];

/** Cargo repeats git after any failure. These would only come again, and a wrong password may lock an account. */
const LASTING =
  /not our ref|unadvertised object|support (?:shallow|--depth)|couldn't find remote ref|not appear to be a git repo|repository.* not found|authentication failed|could not read (?:username|password)|permission denied|host key verification|certificate|not allowed|dubious ownership|bad config|error: 40[0-7]/i;

/** Reaches a remote through the git program. */
export function programRemote(context: GitContext, target: ProgramTarget): Remote {
  let { url } = target;

  function runOnce(gitdir: string | undefined, command: string[], names: readonly string[]): Promise<string> {
    const environment = programEnvironment(context, target, gitdir);
    const args = [...(gitdir === undefined ? [] : ["--git-dir", gitdir]), ...command, "--", url, ...names];
    const timeLimit = command[0] === "ls-remote" ? listingTimeLimit(context, target) : undefined;
    return withSshOptions({ ...context, environment }, target, (prepared) =>
      runGit(prepared, args, `fetch ${displayUrl(target.url)}`, {}, timeLimit),
    );
  }

  async function git(gitdir: string | undefined, command: string[], names: readonly string[] = []): Promise<string> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await runOnce(gitdir, command, names);
      } catch (error) {
        if (!(error instanceof GitRefusal)) throw error;
        await prepareRepeat(error, attempt);
      }
    }
  }

  /** Throws the refusal if it is final. */
  async function prepareRepeat(refusal: GitRefusal, attempt: number): Promise<void> {
    context.environment.log("debug", refusal.message);
    const other = url === target.url && /permission denied/i.test(refusal.output) ? asUserGit(target) : undefined;
    const { patience, retries } = context.network.settings();
    if (other !== undefined) url = other;
    else if (patience !== undefined || attempt > retries || LASTING.test(refusal.output)) throw refusal;
    else await sleep(backoff(attempt));
  }

  const fetch = ["fetch", "--quiet", "--no-tags"];
  return {
    async references(): Promise<Map<string, string>> {
      const lines = (await git(undefined, ["ls-remote"])).matchAll(/^([0-9a-f]{40})\t(\S+)/gm);
      return new Map([...lines].map(([, id = "", name = ""]) => [name, id]));
    },
    async fetchOne(gitdir: string, name: string): Promise<void> {
      await git(gitdir, [...fetch, "--depth=1"], [name]);
    },
    async fetchHistory(gitdir: string, reference?: string): Promise<void> {
      await git(gitdir, fetch, reference === undefined ? EVERYTHING : [reference]);
    },
  };
}

/** Git shows no progress, so a run in a hurry limits the whole. ssh may ask for a passphrase, and has its own limit. */
function listingTimeLimit({ network }: GitContext, { rewritten }: ProgramTarget): number | undefined {
  const { patience } = network.settings();
  return patience !== undefined && /^(?:https?|git):/i.test(rewritten) ? 2 * patience : undefined;
}

/** Where an ssh address names no user, Cargo tries `git` after the local one. */
function asUserGit({ rewritten, isStandIn }: ProgramTarget): string | undefined {
  const place = isStandIn ? sshPlaceOf(rewritten) : undefined;
  return place && place.user === undefined ? rewritten.replace(/^(?:[a-z+]+:\/\/)?/i, "$&git@") : undefined;
}
