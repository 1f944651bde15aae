import { Failure } from "../../failure.ts";
import { displayUrl } from "../../net/address.ts";
import { type HttpResponse, type RequestOptions, unexpectedStatus } from "../../net/network.ts";
import type { StoreContext } from "../context.ts";
import { type Login, loginFor } from "./token.ts";

/** Requests to one registry, with its token once it has asked for one. */
export class Session {
  isAuthRequired = false;
  private readonly context: StoreContext;
  private readonly indexUrl: string;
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
      if (response.status === 401 && isOwnHost) this.isAuthRequired = true;
      else if (response.status < 400 || !this.isAuthRequired || isOwnHost) return response;
    }
    this.login ??= loginFor(this.context, this.indexUrl);
    const { token } = this.login;
    if (token === undefined) throw this.refusal(this.login, "needs a token, and none is set (status 401)");
    const response = await network.request(url, { ...options, headers: { ...options.headers, authorization: token } });
    if (response.status !== 401 && response.status !== 403) return response;
    throw this.refusal(this.login, `refused the token (status ${response.status})`);
  }

  async download(url: string): Promise<Buffer> {
    const response = await this.request(url);
    if (response.status !== 200) throw unexpectedStatus(url, response.status);
    return response.body;
  }

  private refusal({ name, variable }: Login, problem: string): Failure {
    return new Failure(`the registry at ${displayUrl(this.indexUrl)} ${problem}`, {
      notes: ["tokens are read from the environment and from Cargo's files; credential providers are not run"],
      remedy:
        name === undefined
          ? "name this index under [registries] in Cargo's configuration, and set a token for that name"
          : `set a valid token in ${variable}, or run \`cargo login --registry ${name}\``,
    });
  }
}

function originOf(url: string): string {
  return URL.canParse(url) ? new URL(url).origin : url;
}
