import { execFileSync, execSync } from "node:child_process";

/** Runs npm with its output on standard error. The arguments must be plain words, since a shell may see them. */
export function npm(cwd, args) {
  const options = { cwd, stdio: ["ignore", 2, 2] };
  const caller = process.env.npm_execpath ?? "";
  if (caller.endsWith("npm-cli.js")) execFileSync(process.execPath, [caller, ...args], options);
  // On Windows npm is a batch file, which only a shell starts.
  else execSync(["npm", ...args].join(" "), options);
}
