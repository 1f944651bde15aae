import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { displayUrl, isWebAddress } from "../../../base/net/address.ts";
import { type Network, unexpectedStatus } from "../../../base/net/network.ts";

/** Fetches texts, each once. */
export interface Web {
  readonly environment: Environment;
  text(url: string): Promise<string>;
}

export function openWeb(environment: Environment, network: Network, usesGitCredentials: boolean): Web {
  const texts = new Map<string, Promise<string>>();

  async function download(url: string): Promise<string> {
    if (!isWebAddress(url) || !URL.canParse(url)) {
      throw new Failure(`'${displayUrl(url)}' is not a web address`, { remedy: "begin it with https://" });
    }
    const authorization =
      usesGitCredentials && (await (await import("./git-credentials.ts")).authorizationFor(url, environment));
    const { status, headers, body } = await network.request(url, authorization ? { headers: { authorization } } : {});
    if (status !== 200) throw unexpectedStatus(url, status);
    // Gitiles serves a file only in Base64.
    return (headers["x-gitiles-object-type"] ? Buffer.from(body.toString(), "base64") : body).toString();
  }

  return {
    environment,
    text(url: string): Promise<string> {
      const text = texts.get(url) ?? download(url);
      texts.set(url, text);
      return text;
    },
  };
}
