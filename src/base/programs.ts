import { isAbsolute, join, sep } from "node:path";
import type { Environment } from "./environment.ts";
import { statIfPresent } from "./files/read.ts";

type ProgramEnvironment = Pick<Environment, "variables">;

const IS_WINDOWS = sep === "\\";

/**
 * Gives what to start for a program's name. Windows would look in the working directory before `PATH`, and a checkout
 * or a crate may hold a program of any name. One that is nowhere gets a path at which starting it fails with ENOENT.
 */
export function programPath({ variables }: ProgramEnvironment, name: string): string {
  if (!IS_WINDOWS || /[\\/]/.test(name)) return name;
  const variable = (wanted: string): string | undefined =>
    Object.entries(variables).find(([key]) => key.toUpperCase() === wanted)?.[1];
  const file = /\.(?:exe|com)$/i.test(name) ? name : `${name}.exe`;
  const folders = (variable("PATH") ?? "").replaceAll('"', "").split(";");
  const found = folders.find((folder) => isAbsolute(folder) && statIfPresent(join(folder, file))?.isFile());
  return join(found ?? join(variable("SYSTEMROOT") ?? "C:\\Windows", "System32"), file);
}

/** Gives the variables for a shell. They keep that of Windows out of the working directory too. */
export function shellVariables({ variables }: ProgramEnvironment): Environment["variables"] {
  return IS_WINDOWS ? { ...variables, NoDefaultCurrentDirectoryInExePath: "1" } : variables;
}
