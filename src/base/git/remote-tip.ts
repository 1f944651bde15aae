import { isWebAddress } from "../net/address.ts";
import { gitSettings, rewriteGitUrl } from "../net/git-config.ts";
import { type BranchClone, hasManyReferences } from "./clone-state.ts";
import type { GitContext } from "./remote.ts";

/** Some hosts serve a repository only to an agent whose name starts like git's. */
export const USER_AGENT = "git/2.0 (deny)";
export const DISCOVERY = "/info/refs?service=git-upload-pack";

/**
 * Asks in one request, and without the git library, which commit the clone's branch is at. Gives undefined where that
 * does not work, as with a login or the git program; the ordinary way then finds out, or explains the fault.
 */
export async function remoteTip({ environment, network }: GitContext, clone: BranchClone): Promise<string | undefined> {
  const { gitDirectory, fetchesWithGit } = network.settings();
  const url = rewriteGitUrl(clone.url, gitSettings(environment, gitDirectory)).replace(/\/$/, "");
  if (clone.useProgram || fetchesWithGit || !isWebAddress(url)) return undefined;
  const reference = referenceOf(clone);
  const headers = { "user-agent": USER_AGENT };
  // Every server can list all references, but a host has one for each pull request, and these run to thousands.
  const answer = hasManyReferences(clone.directory)
    ? await network.request(`${url}/git-upload-pack`, {
        headers: { ...headers, "git-protocol": "version=2", "content-type": "application/x-git-upload-pack-request" },
        body: Buffer.from(`${packet("command=ls-refs")}0001${packet(`ref-prefix ${reference}`)}0000`),
      })
    : await network.request(url + DISCOVERY, { headers });
  if (answer.status !== 200 || !answer.headers["content-type"]?.startsWith("application/x-git-upload-pack")) {
    return undefined;
  }
  const listed = answer.body.toString("latin1").matchAll(/([0-9a-f]{40}) ([^\0\s]+)[\0\n]/g);
  return [...listed].find(([, , name]) => name === reference)?.[1];
}

export function referenceOf({ branch }: BranchClone): string {
  return branch === undefined ? "HEAD" : `refs/heads/${branch}`;
}

/** Git's protocol puts each line behind its length, which includes these four digits. */
function packet(line: string): string {
  return `${(Buffer.byteLength(line) + 5).toString(16).padStart(4, "0")}${line}\n`;
}
