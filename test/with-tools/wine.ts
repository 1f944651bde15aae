import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { TestProject } from "../support/project.ts";
import { environmentOf, type Ran } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";

/** Wine shows the whole file system as drive Z. */
export const windowsPath = (path: string) => `Z:${path.replaceAll("/", "\\")}`;

/** A Windows installation of its own, which runs until `stop`. */
export function startWine() {
  const settings = {
    WINEPREFIX: scratch(),
    WINEDEBUG: "-all",
    // Wine would download Mono and Gecko, add menu entries, and wait in a debugger after a crash.
    WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
    DISPLAY: "",
    PATH: process.env.PATH,
  };
  const control = (program: string, ...args: string[]) =>
    execFileSync(program, args, { env: { ...process.env, ...settings }, stdio: "ignore" });
  control("wineserver", "--persistent=120");
  const configure = () => control("wine", "winecfg", "-v", "win10");
  try {
    configure();
  } catch {
    // The first program also sets Windows up, and on a busy machine it may not wait long enough for that.
    configure();
  }

  /** Node.js cannot use the pipes of Linux, so the output goes to files. */
  function start(program: string, args: string[], project: TestProject, extra = {}) {
    const folder = scratch();
    const paths = ["stdout", "stderr"].map((name) => join(folder, name));
    const descriptors = paths.map((path) => openSync(path, "w"));
    const own = Object.entries(project.env).map(([name, value]) => [name, value.replace(/^\/.*/, windowsPath)]);
    const env = environmentOf(project, { ...Object.fromEntries(own), ...settings, ...extra });
    const child = spawn("wine", [program, ...args], { cwd: project.directory, env, stdio: ["ignore", ...descriptors] });
    for (const descriptor of descriptors) closeSync(descriptor);
    const ended = once(child, "exit").then(([status]): Ran => {
      const [stdout, stderr] = paths.map((path) => readFileSync(path, "utf8"));
      return { status, stdout, stderr };
    });
    return { child, ended };
  }

  return {
    start,
    stop: () => control("wineserver", "--kill"),
    /** Does what `subst` does. */
    mapDrive: (letter: string, folder: string) =>
      symlinkSync(folder, join(settings.WINEPREFIX, `dosdevices/${letter}:`)),
    system: join(settings.WINEPREFIX, "drive_c/windows/system32"),
  };
}
