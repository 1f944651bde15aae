import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { type Answer, serve } from "./http-server.ts";
import { type Files, scratch, writeFiles } from "./scratch.ts";

const ISOLATED = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_"))),
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_CONFIG_GLOBAL: "/dev/null",
};
const SETTINGS = [
  "user.name=Test",
  "user.email=test@example.invalid",
  "core.autocrlf=false",
  "gc.auto=0",
  "maintenance.auto=false",
];

/** Runs git in a directory, unaffected by the user's settings, and returns its trimmed output. */
export function git(directory: string, ...args: string[]) {
  const words = [...SETTINGS.flatMap((setting) => ["-c", setting]), ...args];
  return execFileSync("git", words, { cwd: directory, env: ISOLATED, encoding: "utf8", stdio: "pipe" }).trim();
}

/** A repository with one commit on `main`. */
export function makeRepository(files: Files) {
  const directory = scratch();
  git(directory, "init", "-q", "-b", "main");
  const commit = (changed: Files = {}, removed: string[] = []) => {
    for (const path of removed) rmSync(join(directory, path), { recursive: true });
    writeFiles(directory, changed);
    git(directory, "add", "-A");
    git(directory, "commit", "-q", "--allow-empty", "-m", "Change");
    return git(directory, "rev-parse", "HEAD");
  };
  return { directory, first: commit(files), commit, git: (...args: string[]) => git(directory, ...args) };
}

/** Serves each repository directory at `URL/NAME` by git's smart HTTP protocol. */
export function serveGit(repositories: Record<string, string>, login?: string, tls?: { key: string; cert: string }) {
  return serve(({ path, headers, body }): Answer | undefined => {
    if (login && headers.authorization !== `Basic ${btoa(login)}`) {
      return { status: 401, headers: { "www-authenticate": "Basic" } };
    }
    const [, name = "", isDiscovery] = /^\/(.+?)(?:\.git)?\/+(?:(info\/refs\?.*)|git-upload-pack)$/.exec(path) ?? [];
    const directory = repositories[name];
    if (!directory) return undefined;
    const input = headers["content-encoding"] === "gzip" ? gunzipSync(body) : body;
    const output = uploadPack(directory, isDiscovery ? ["--advertise-refs"] : [], input, headers["git-protocol"]);
    return {
      headers: { "content-type": `application/x-git-upload-pack-${isDiscovery ? "advertisement" : "result"}` },
      body: Buffer.concat([Buffer.from(isDiscovery ? "001e# service=git-upload-pack\n0000" : ""), output]),
    };
  }, tls);
}

function uploadPack(directory: string, flags: string[], input: Buffer, protocol: unknown): Buffer {
  try {
    const env = { ...ISOLATED, GIT_PROTOCOL: `${protocol ?? ""}` };
    const args = ["upload-pack", "--stateless-rpc", ...flags, directory];
    return execFileSync("git", args, { input, env, stdio: "pipe", maxBuffer: 1 << 28 });
  } catch (error) {
    // A refusal is part of the protocol, and is on the standard output.
    return (error as { stdout: Buffer }).stdout;
  }
}
