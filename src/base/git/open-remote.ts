import { Failure } from "../failure.ts";
import { displayUrl, isWebAddress } from "../net/address.ts";
import { gitSettings, rewriteGitUrl } from "../net/git-config.ts";
import { httpRemote, LoginRequired } from "./http-remote.ts";
import { programRemote } from "./program-remote.ts";
import type { GitContext, Remote } from "./remote.ts";

export function openRemote(context: GitContext, url: string, useProgram = false): Remote {
  const { environment, network } = context;
  if (network.offline) {
    throw new Failure(`cannot fetch ${displayUrl(url)} while offline`, {
      remedy: "run `deny fetch` once with network access",
    });
  }
  const { gitDirectory, fetchesWithGit } = network.settings();
  const rewritten = rewriteGitUrl(url, gitSettings(environment, gitDirectory));
  if (useProgram || fetchesWithGit) return programRemote(context, { url, rewritten, isStandIn: false });
  const program = programRemote(context, { url, rewritten, isStandIn: true });
  return isWebAddress(rewritten) ? withLoginFallback(httpRemote(network, rewritten), program) : program;
}

/** A server that wants a login is left to the git program, which knows the user's credential helpers. */
function withLoginFallback(builtIn: Remote, program: Remote): Remote {
  let refusal: LoginRequired | undefined;
  async function attempt<T>(action: (remote: Remote) => Promise<T>): Promise<T> {
    if (refusal) return action(program);
    try {
      return await action(builtIn);
    } catch (error) {
      if (!(error instanceof LoginRequired)) throw error;
      refusal = error;
      return action(program).catch((second) => {
        if (!(second instanceof Failure)) throw second;
        throw new Failure(error.message, { notes: [`with git: ${second.message}`], remedy: error.remedy });
      });
    }
  }
  return {
    references: () => attempt((remote) => remote.references()),
    fetchOne: (gitdir: string, name: string) => attempt((remote) => remote.fetchOne(gitdir, name)),
    fetchHistory: (gitdir: string, name?: string) => attempt((remote) => remote.fetchHistory(gitdir, name)),
  };
}
