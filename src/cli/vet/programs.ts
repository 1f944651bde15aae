import { type SpawnOptions, spawn } from "node:child_process";
import type { Environment } from "../../base/environment.ts";
import { Failure, messageOf } from "../../base/failure.ts";
import { programPath, shellVariables } from "../../base/programs.ts";
import { gitSetting } from "../../jobs/vet/reviewer.ts";
import type { Console } from "./console.ts";

/** Hands the terminal to a program of the user's, and gives its exit code. */
function runInForeground(
  program: string,
  args: readonly string[],
  options: SpawnOptions,
  input?: string,
): Promise<number> {
  // Ctrl-C is then meant for that program.
  const ignore = (): void => undefined;
  process.on("SIGINT", ignore);
  return new Promise<number>((resolve, reject) => {
    const child = spawn(program, args, {
      stdio: [input === undefined ? "inherit" : "pipe", "inherit", "inherit"],
      ...options,
    });
    child.on("error", (error) => reject(new Failure(`cannot start ${program}: ${messageOf(error)}`, { cause: error })));
    child.on("close", (code) => resolve(code ?? 1));
    child.stdin?.on("error", () => undefined).end(input);
  }).finally(() => process.off("SIGINT", ignore));
}

/** Finds the editor that git would start. There is none if none is set and the default one has no terminal. */
export async function findEditor({ environment, isInteractive }: Console): Promise<string | undefined> {
  const { GIT_EDITOR, VISUAL, EDITOR } = environment.variables;
  const fallback = isInteractive ? (environment.platform === "win32" ? "notepad" : "vi") : undefined;
  return GIT_EDITOR || (await gitSetting(environment, "core.editor")) || VISUAL || EDITOR || fallback;
}

/** An editor's setting is a piece of a shell command, as it is for git. */
export function runEditor(environment: Environment, editor: string, path: string): Promise<number> {
  if (environment.platform === "win32") {
    return runInForeground(`${editor} "${path}"`, [], { shell: true, env: shellVariables(environment) });
  }
  return runInForeground("sh", ["-c", `${editor} "$@"`, editor, path], {});
}

export function runShell(shell: string, directory: string, environment: Environment): Promise<number> {
  const env = { ...shellVariables(environment), PWD: directory };
  return runInForeground(programPath(environment, shell), [], { cwd: directory, env });
}

/** Prints safe text, through the user's pager if it goes to a terminal. */
export async function page(console: Console, text: string): Promise<void> {
  const { variables, platform } = console.environment;
  const pager = variables.GIT_PAGER ?? variables.PAGER ?? (platform === "win32" ? "" : "less");
  const options = { shell: true, env: { LESS: "FRX", ...shellVariables(console.environment) } };
  const wasShown = console.isInteractive && pager !== "" && (await runInForeground(pager, [], options, text)) === 0;
  if (!wasShown) console.out.write(text);
}

export async function openInBrowser(environment: Environment, url: string): Promise<void> {
  const { platform, log } = environment;
  const [program, ...args] =
    platform === "win32" ? ["rundll32", "url.dll,FileProtocolHandler"] : [platform === "darwin" ? "open" : "xdg-open"];
  const code = await runInForeground(programPath(environment, program ?? ""), [...args, url], {}).catch(() => 1);
  if (code !== 0) log("warn", "cannot start a browser; open the address yourself, or pass --mode local");
}
