import fs from "node:fs";
import { buffer } from "node:stream/consumers";
import { fetch, type GitHttpRequest, type GitHttpResponse, type HttpClient, listServerRefs } from "isomorphic-git";
import { Failure, messageOf, systemCodeOf, systemReasonOf } from "../failure.ts";
import { displayUrl, withoutCredentials } from "../net/address.ts";
import type { Network } from "../net/network.ts";
import type { Remote } from "./remote.ts";
import { DISCOVERY, USER_AGENT } from "./remote-tip.ts";

/** Lets isomorphic-git speak git's smart HTTP protocol over our connections. */
export function httpRemote(network: Network, url: string): Remote {
  const http = gitHttpClient(network, url);
  const explained = <T>(work: Promise<T>): Promise<T> => work.catch((error) => Promise.reject(explain(error, url)));
  const common = { fs, http: withHead(http), url, remote: "origin" };
  return {
    async references(): Promise<Map<string, string>> {
      const references = await explained(listServerRefs({ http, url, protocolVersion: 1, peelTags: true }));
      return new Map(
        references.flatMap(({ ref, oid, peeled }) => [
          [ref, oid] as const,
          ...(peeled ? [[`${ref}^{}`, peeled] as const] : []),
        ]),
      );
    },
    async fetchOne(gitdir: string, name: string): Promise<void> {
      await explained(fetch({ ...common, gitdir, ref: "HEAD", remoteRef: name, singleBranch: true, depth: 1 }));
    },
    async fetchHistory(gitdir: string, reference?: string): Promise<void> {
      const wanted = reference === undefined ? { tags: true } : { remoteRef: reference, singleBranch: true };
      await explained(fetch({ ...common, gitdir, ref: "HEAD", ...wanted }));
    },
  };
}

/** The remote is refused for want of a login, which only the git program's credential helpers can supply. */
export class LoginRequired extends Failure {}

function gitHttpClient(network: Network, repository: string): HttpClient {
  let advertisement: Buffer | undefined;
  let movedTo: string | undefined;
  return {
    async request({ url, headers = {}, body }: GitHttpRequest): Promise<GitHttpResponse> {
      if (!body && advertisement) return answer(url, "advertisement", advertisement);
      const named = Object.entries(headers).map(([name, value]): [string, string] => [name.toLowerCase(), value]);
      const response = await network.request(body && movedTo ? `${movedTo}/git-upload-pack` : url, {
        headers: {
          ...Object.fromEntries(named.filter(([name]) => !movedTo || name !== "authorization")),
          "user-agent": USER_AGENT,
        },
        ...(body && { body: await buffer(body), isLaborious: true }),
      });
      assertGitAnswer(repository, response.status, response.headers["content-type"]);
      if (body) return answer(url, "result", response.body);
      if (response.url !== new URL(url).href) movedTo = response.url.replace(DISCOVERY, "");
      advertisement = response.body;
      return answer(url, "advertisement", advertisement);
    },
  };
}

/** isomorphic-git's `fetch` fails where `HEAD` names a branch that does not exist, so it is shown one that does. */
function withHead(http: HttpClient): HttpClient {
  return {
    async request(request: GitHttpRequest): Promise<GitHttpResponse> {
      const response = await http.request(request);
      if (request.body || !response.body) return response;
      const text = (await buffer(response.body)).toString("latin1");
      const id = /([0-9a-f]{40}) refs\//.exec(text)?.[1];
      const lacksHead = id !== undefined && !/[0-9a-f]{40} HEAD[\0\n]/.test(text);
      const completed = lacksHead ? text.replace(/0000$/, `0032${id} HEAD\n0000`) : text;
      return answer(request.url, "advertisement", Buffer.from(completed, "latin1"));
    },
  };
}

function assertGitAnswer(repository: string, status: number, type: string | undefined): void {
  const subject = `cannot fetch ${displayUrl(repository)}`;
  if (status === 401 || status === 403) {
    throw new LoginRequired(`${subject}: the server wants a login (status ${status})`, {
      remedy: "check the address; for a private repository, install git and give it a credential helper",
    });
  }
  if (status !== 200 || !type?.startsWith("application/x-git-upload-pack")) {
    const reason = status === 200 ? "a page that is not from a git server" : `status ${status}`;
    throw new Failure(`${subject}: the server answered with ${reason}`, {
      remedy: "check the address, and whether a proxy or a login page is in the way",
    });
  }
}

function answer(url: string, kind: string, content: Buffer): GitHttpResponse {
  async function* body(): AsyncIterableIterator<Uint8Array> {
    yield content;
  }
  const headers = { "content-type": `application/x-git-upload-pack-${kind}` };
  return { url, statusCode: 200, statusMessage: "OK", headers, body: body() };
}

function explain(error: unknown, url: string): Failure {
  if (error instanceof Failure) return error;
  const isLocal = /^E[A-Z]+$/.test(systemCodeOf(error) ?? "");
  const reason = isLocal ? systemReasonOf(error) : withoutCredentials(messageOf(error).split("\n", 1).join(""));
  return new Failure(`cannot fetch ${displayUrl(url)}: ${reason}`, {
    remedy: isLocal ? "check the permissions and the free space of the disk" : "check the address and run again",
    cause: error,
  });
}
