import type { Environment } from "../environment.ts";
import { displayUrl } from "../net/address.ts";
import { runGit } from "./program.ts";
import type { Remote } from "./remote.ts";

const EVERYTHING = ["+refs/heads/*:refs/remotes/origin/*", "+refs/tags/*:refs/tags/*"];

export function programRemote(environment: Environment, url: string): Remote {
  const git = (args: readonly string[]): Promise<string> => runGit(environment, args, `fetch ${displayUrl(url)}`);
  const fetch = (gitdir: string): string[] => ["--git-dir", gitdir, "fetch", "--quiet", "--no-tags"];
  return {
    async references(): Promise<Map<string, string>> {
      const lines = (await git(["ls-remote", "--", url])).matchAll(/^([0-9a-f]{40})\t(\S+)/gm);
      return new Map([...lines].map(([, id = "", name = ""]) => [name, id]));
    },
    async fetchOne(gitdir: string, name: string): Promise<void> {
      await git([...fetch(gitdir), "--depth=1", "--", url, name]);
    },
    async fetchHistory(gitdir: string, reference?: string): Promise<void> {
      await git([...fetch(gitdir), "--", url, ...(reference === undefined ? EVERYTHING : [reference])]);
    },
  };
}
