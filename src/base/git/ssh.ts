import { join, sep } from "node:path";
import type { Environment } from "../environment.ts";
import { withTemporaryFile } from "../files/temporary-file.ts";
import { gitSettings, lastValue } from "../net/git-config.ts";
import type { ProgramTarget } from "./program-settings.ts";
import type { GitContext } from "./remote.ts";

/** Cargo has GitHub's published key built in, so CI jobs that use Cargo often have no `known_hosts`. */
const GITHUB = "github.com ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIOMqqnkVzrm0SdG6UOoqKLsabgH5C9okWi0dh2l9GKJl";

/** Other programs, such as PuTTY's, take other options. */
const OPENSSH = /^\s*(?:(["'])(?:[^"']*[\\/])?ssh(?:\.exe)?\1|(?:\S*[\\/])?ssh(?:\.exe)?)(?:\s|$)/i;

/** Reads an address that git reaches by ssh: `ssh://user@host/path`, or `user@host:path` as scp writes it. */
export function sshPlaceOf(url: string): { user: string | undefined; host: string } | undefined {
  const [, user, host] =
    /^(?:ssh|git\+ssh|ssh\+git):\/\/(?:([^/]*)@)?(\[[^\]]+\]|[^/:]+)/i.exec(url) ??
    /^(?:([^/:@]*)@)?(\[[^\]]+\]|\w[\w.-]+):(?!:|\/\/)/.exec(url) ??
    [];
  return host === undefined || /^file:/i.test(url) ? undefined : { user, host: host.toLowerCase() };
}

/**
 * Runs git so that ssh knows the host keys that Cargo knows, beside those of the user's and the system's files. In a
 * hurry, ssh also waits less for the server.
 */
export async function withSshOptions<T>(
  context: GitContext,
  { rewritten, isStandIn }: ProgramTarget,
  run: (environment: Environment) => Promise<T>,
): Promise<T> {
  const { environment, network } = context;
  const host = sshPlaceOf(rewritten)?.host;
  const { knownHosts: configured, patience } = network.settings();
  const needsGitHub = host === "github.com" && !configured.some((line) => /^(?:\S*,)?github\.com[\s,]/i.test(line));
  const lines = isStandIn ? [...configured, ...(needsGitHub ? [GITHUB] : [])] : [];
  const command = sshCommand(context);
  const limits = patience === undefined ? [] : [`ConnectTimeout=${Math.ceil((2 * patience) / 1000)}`];
  if (host === undefined || lines.length + limits.length === 0 || !OPENSSH.test(command)) return run(environment);
  const runWith = (options: readonly string[]): Promise<T> => {
    const GIT_SSH_COMMAND = [command, ...options.map((option) => `-o ${shellWord(option)}`)].join(" ");
    return run({ ...environment, variables: { ...environment.variables, GIT_SSH_COMMAND } });
  };
  if (lines.length === 0) return runWith(limits);
  return withTemporaryFile(`${lines.join("\n")}\n`, (path) => {
    const files = [path, ...systemKnownHosts(environment)].map((file) => `"${file.replaceAll(sep, "/")}"`);
    return runWith([`GlobalKnownHostsFile=${files.join(" ")}`, ...limits]);
  });
}

/** The settings are tried in git's own order. */
function sshCommand({ environment, network }: GitContext): string {
  const { GIT_SSH_COMMAND, GIT_SSH } = environment.variables;
  const configured = lastValue(gitSettings(environment, network.settings().gitDirectory), "core.sshcommand");
  return GIT_SSH_COMMAND || configured || (GIT_SSH ? shellWord(GIT_SSH) : "ssh");
}

function systemKnownHosts({ platform, variables }: Environment): string[] {
  const data = platform === "win32" ? (variables.ProgramData ?? variables.PROGRAMDATA) : undefined;
  return ["/etc/ssh/ssh_known_hosts", ...(data ? [join(data, "ssh", "ssh_known_hosts")] : [])];
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
