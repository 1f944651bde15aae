import type { Environment } from "../environment.ts";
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
  const impatient = withStallLimit({ environment, network });
  if (useProgram || !isWebAddress(rewritten) || network.settings().fetchesWithGit) {
    return programRemote(impatient, url);
  }
  const unattended = { ...impatient, variables: { ...impatient.variables, GIT_TERMINAL_PROMPT: "0" } };
  return withLoginFallback(httpRemote(network, rewritten), programRemote(unattended, url));
}

/** Left to itself, the git program waits for a stalled HTTP server for ever. */
function withStallLimit({ environment, network }: GitContext): Environment {
  const { timeout, lowSpeedLimit } = network.settings();
  const limits = { GIT_HTTP_LOW_SPEED_LIMIT: `${lowSpeedLimit}`, GIT_HTTP_LOW_SPEED_TIME: `${timeout / 1000}` };
  return { ...environment, variables: { ...limits, ...environment.variables } };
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
