import { execFile } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { join } from "node:path";
import tls from "node:tls";
import type { Environment } from "../environment.ts";
import { messageOf, unlessThrown } from "../failure.ts";
import { withTemporaryFile } from "../files/temporary-file.ts";
import { stopAtExit } from "../leftovers.ts";

export interface StoreAccess {
  /** Node.js has this from 22.15 on. */
  readonly builtIn: ((type: "system") => string[]) | undefined;
  /** Returns the program's output, and rejects unless the program succeeds. */
  run(program: string, args: readonly string[]): Promise<string>;
}

const PROGRAM_TIMEOUT_MS = 20_000;
const SECURITY = "/usr/bin/security";
/** The user's view of the roots includes the machine's, and those of group policy. */
const LIST_WINDOWS_ROOTS =
  "Get-ChildItem Cert:\\CurrentUser\\Root, Cert:\\LocalMachine\\Root | ForEach-Object { " +
  "'-----BEGIN CERTIFICATE-----'; [Convert]::ToBase64String($_.RawData, 'InsertLineBreaks'); " +
  "'-----END CERTIFICATE-----' }";

/** Splits a PEM text into certificates, so that a damaged one does not hide those after it. */
export function certificatesIn(text: string): string[] {
  const blocks = text.match(/-----BEGIN (?:\w+ )?CERTIFICATE-----[^-]+-----END (?:\w+ )?CERTIFICATE-----/g) ?? [];
  return blocks.map((block) => block.replaceAll("\r", ""));
}

/** Lists the authorities that macOS or Windows trusts, a company's included, or none if the system will not say. */
export async function storedAuthorities(
  environment: Environment,
  access: StoreAccess = systemAccess(environment),
): Promise<string[]> {
  try {
    if (access.builtIn) return access.builtIn("system");
    return await (environment.platform === "win32" ? windowsRoots(environment, access) : keychainAuthorities(access));
  } catch (error) {
    environment.log("debug", `cannot read the system's certificates: ${messageOf(error)}`);
    return [];
  }
}

async function windowsRoots({ variables }: Environment, access: StoreAccess): Promise<string[]> {
  const system = variables.SystemRoot ?? variables.SYSTEMROOT ?? "C:\\Windows";
  const shell = join(system, "System32", "WindowsPowerShell", "v1.0", "powershell.exe");
  return certificatesIn(await access.run(shell, ["-NoProfile", "-NonInteractive", "-Command", LIST_WINDOWS_ROOTS]));
}

/** A keychain also holds certificates that are not trusted, so the system is asked about each authority. */
async function keychainAuthorities(access: StoreAccess): Promise<string[]> {
  const listed = certificatesIn(await access.run(SECURITY, ["find-certificate", "-a", "-p"]));
  const verify = (path: string): Promise<string> =>
    access.run(SECURITY, ["verify-cert", "-p", "ssl", "-l", "-L", "-c", path]);
  const verdicts = [...new Set(listed)].filter(isAuthority).map((certificate) =>
    withTemporaryFile(`${certificate}\n`, verify).then(
      () => [certificate],
      () => [],
    ),
  );
  return (await Promise.all(verdicts)).flat();
}

function isAuthority(certificate: string): boolean {
  return unlessThrown(() => new X509Certificate(certificate).ca) ?? false;
}

function systemAccess({ variables }: Environment): StoreAccess {
  // PowerShell 7 leaves a module path behind with which Windows PowerShell cannot load its `Cert:` drive.
  const env = Object.fromEntries(Object.entries(variables).filter(([name]) => !/^PSModulePath$/i.test(name)));
  const options = { env, timeout: PROGRAM_TIMEOUT_MS, maxBuffer: 1 << 26, windowsHide: true };
  return {
    builtIn: (tls as { getCACertificates?: StoreAccess["builtIn"] }).getCACertificates,
    run: (program: string, args: readonly string[]) =>
      new Promise((resolve, reject) => {
        const child = execFile(program, args, options, (error, stdout) => (error ? reject(error) : resolve(stdout)));
        stopAtExit(child);
        child.stdin?.end();
      }),
  };
}
