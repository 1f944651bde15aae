import { execFile } from "node:child_process";
import type { Environment } from "../../../base/environment.ts";

const TOKEN_USERS = ["oauth2", "access_token"];

/** Asks the user's git credential helper for an address's `Authorization` header. */
export async function authorizationFor(url: string, { variables }: Environment): Promise<string | undefined> {
  const { protocol, host, pathname } = new URL(url);
  const question = `capability[]=authtype\nprotocol=${protocol.slice(0, -1)}\nhost=${host}\npath=${pathname.slice(1)}\n\n`;
  const answer = await new Promise<string>((resolve) => {
    const options = { env: { ...variables, GIT_TERMINAL_PROMPT: "0" }, windowsHide: true };
    const { stdin } = execFile("git", ["credential", "fill"], options, (error, stdout) => resolve(error ? "" : stdout));
    stdin?.on("error", () => undefined).end(question);
  });
  const field = (name: string): string | undefined => new RegExp(`^${name}=(.*)`, "m").exec(answer)?.[1];
  const [scheme, credential, user, password] = ["authtype", "credential", "username", "password"].map(field);
  if (scheme && credential) return `${scheme} ${credential}`;
  if (user === undefined || password === undefined) return undefined;
  return TOKEN_USERS.includes(user)
    ? `Bearer ${password}`
    : `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
}
