import { fileURLToPath } from "node:url";
import { Failure } from "../../../base/failure.ts";
import { MAX_DOWNLOAD_BYTES } from "../../../base/files/limits.ts";
import { readBytesIfPresent } from "../../../base/files/read-bytes.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { type HttpResponse, type RequestOptions, unexpectedStatus } from "../../../base/net/network.ts";
import type { StoreContext } from "../context.ts";
import { type Login, loginFor } from "./token.ts";

/** Requests to one registry, with its token once it has asked for one. */
export class Session {
  isAuthRequired = false;
  private readonly context: StoreContext;
  private readonly indexUrl: string;
  private loginUrl: string | undefined;
  private login: Login | undefined;

  constructor(context: StoreContext, indexUrl: string) {
    this.context = context;
    this.indexUrl = indexUrl;
  }

  /** A download host other than the index's sees the token only after it has refused to answer without. */
  async request(url: string, options: RequestOptions = {}): Promise<HttpResponse> {
    const { network } = this.context;
    const isOwnHost = originOf(url) === originOf(this.indexUrl);
    if (!this.isAuthRequired || !isOwnHost) {
      const response = await network.request(url, options);
      const wantsToken = isOwnHost ? response.status === 401 : response.status >= 400 && this.isAuthRequired;
      if (!wantsToken) return response;
      this.isAuthRequired = true;
      this.loginUrl ??= /\blogin_url="([^"]+)"/.exec(response.headers["www-authenticate"] ?? "")?.[1];
    }
    this.login ??= loginFor(this.context, this.indexUrl);
    const { token } = this.login;
    if (token === undefined) throw this.refusal(this.login, "needs a token, and none is set (status 401)");
    const response = await network.request(url, { ...options, headers: { ...options.headers, authorization: token } });
    if (response.status !== 401 && response.status !== 403) return response;
    throw this.refusal(this.login, `refused the token (status ${response.status})`);
  }

  async download(url: string): Promise<Buffer> {
    if (url.startsWith("file://")) return readLocal(url);
    const response = await this.request(url);
    if (response.status !== 200) throw unexpectedStatus(url, response.status);
    return response.body;
  }

  private refusal({ name, variable }: Login, problem: string): Failure {
    return new Failure(`the registry at ${displayUrl(this.indexUrl)} ${problem}`, {
      notes: [
        "tokens are read from the environment and from Cargo's files; credential providers are not run",
        ...(this.loginUrl === undefined ? [] : [`the registry gives out tokens at ${this.loginUrl}`]),
      ],
      remedy:
        name === undefined
          ? "name this index under [registries] in Cargo's configuration, and set a token for that name"
          : `set a valid token in ${variable}, or run \`cargo login --registry ${name}\``,
    });
  }
}

function readLocal(url: string): Buffer {
  const isLocal = URL.canParse(url) && new URL(url).host === "";
  const bytes = isLocal ? readBytesIfPresent(fileURLToPath(url), MAX_DOWNLOAD_BYTES) : undefined;
  if (bytes) return bytes;
  throw new Failure(`${url} does not exist`, { remedy: "check `dl` in the config.json of the registry's index" });
}

function originOf(url: string): string {
  return URL.canParse(url) ? new URL(url).origin : url;
}
