import { messageOf, systemCodeOf } from "../failure.ts";

/** Takes "permission denied" out of "EACCES: permission denied, open '/some/path'". */
export function systemReasonOf(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z0-9]+: (.+?), \w+(?: '|$)/.exec(message)?.[1] ?? message;
}

export function isMissing(error: unknown): boolean {
  const code = systemCodeOf(error);
  return code === "ENOENT" || code === "ENOTDIR";
}
