import { Failure } from "../failure.ts";
import { displayUrl, isWebAddress } from "../net/address.ts";
import { rewriteGitUrl, userGitSettings } from "../net/git-config.ts";
import { httpRemote, LoginRequired } from "./http-remote.ts";
import { programRemote } from "./program-remote.ts";
import type { GitContext, Remote } from "./remote.ts";

export function openRemote({ environment, network }: GitContext, url: string, useProgram = false): Remote {
  if (network.offline) {
    throw new Failure(`cannot fetch ${displayUrl(url)} while offline`, {
      remedy: "run `deny fetch` once with network access",
    });
  }
  const rewritten = rewriteGitUrl(url, userGitSettings(environment));
  if (useProgram || !isWebAddress(rewritten) || network.cargoConfig.boolean(["net", "git-fetch-with-cli"])) {
    return programRemote(environment, url);
  }
  const unattended = { ...environment, variables: { ...environment.variables, GIT_TERMINAL_PROMPT: "0" } };
  return withLoginFallback(httpRemote(network, rewritten), programRemote(unattended, url));
}

/** A server that wants a login is left to the git program, which knows the user's credential helpers. */
function withLoginFallback(builtIn: Remote, program: Remote): Remote {
  let chosen = builtIn;
  async function attempt<T>(action: (remote: Remote) => Promise<T>): Promise<T> {
    try {
      return await action(chosen);
    } catch (error) {
      if (!(error instanceof LoginRequired)) throw error;
      chosen = program;
      return action(program).catch(() => Promise.reject(error));
    }
  }
  return {
    references: () => attempt((remote) => remote.references()),
    fetchOne: (gitdir: string, name: string) => attempt((remote) => remote.fetchOne(gitdir, name)),
    fetchHistory: (gitdir: string, name?: string) => attempt((remote) => remote.fetchHistory(gitdir, name)),
  };
}
