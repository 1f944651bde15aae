import { execFile } from "node:child_process";
import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { stopAtExit } from "../../../base/leftovers.ts";
import { memoized } from "../../../base/memoize.ts";
import { basicHeader, displayUrl, isWebAddress } from "../../../base/net/address.ts";
import { type Network, unexpectedStatus } from "../../../base/net/network.ts";
import { programPath } from "../../../base/programs.ts";
import { neutralDirectory } from "../../../project/cargo/start-cargo.ts";

/** Fetches texts, each once. */
export interface Web {
  readonly environment: Environment;
  text(url: string): Promise<string>;
}

export function openWeb(environment: Environment, network: Network, usesGitCredentials: boolean): Web {
  async function download(url: string): Promise<string> {
    if (!isWebAddress(url) || !URL.canParse(url)) {
      throw new Failure(`'${displayUrl(url)}' is not a web address`, { remedy: "begin it with https://" });
    }
    const authorization = usesGitCredentials && (await authorizationFor(url, environment));
    const { status, headers, body } = await network.request(url, authorization ? { headers: { authorization } } : {});
    if (status !== 200) throw unexpectedStatus(url, status);
    // Gitiles serves a file only in Base64.
    return (headers["x-gitiles-object-type"] ? Buffer.from(body.toString(), "base64") : body).toString();
  }

  return { environment, text: memoized(download) };
}

const TOKEN_USERS = ["oauth2", "access_token"];

/** Asks the user's git credential helper for an address's `Authorization` header. */
async function authorizationFor(url: string, environment: Environment): Promise<string | undefined> {
  const { protocol, host, pathname } = new URL(url);
  const question = `capability[]=authtype\nprotocol=${protocol.slice(0, -1)}\nhost=${host}\npath=${pathname.slice(1)}\n\n`;
  const answer = await new Promise<string>((resolve) => {
    // In the checkout, git would take committed files for a repository's settings, and run the helper that they name.
    const cwd = neutralDirectory(environment);
    const options = { cwd, env: { ...environment.variables, GIT_TERMINAL_PROMPT: "0" }, windowsHide: true };
    const git = programPath(environment, "git");
    const child = execFile(git, ["credential", "fill"], options, (error, stdout) => resolve(error ? "" : stdout));
    stopAtExit(child);
    child.stdin?.on("error", () => undefined).end(question);
  });
  const field = (name: string): string | undefined => new RegExp(`^${name}=(.*)`, "m").exec(answer)?.[1];
  const [scheme, credential, user, password] = ["authtype", "credential", "username", "password"].map(field);
  if (scheme && credential) return `${scheme} ${credential}`;
  if (user === undefined || password === undefined) return undefined;
  return TOKEN_USERS.includes(user) ? `Bearer ${password}` : basicHeader(Buffer.from(user), Buffer.from(password));
}
