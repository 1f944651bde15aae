import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Failure } from "../../base/failure.ts";
import { removeQuietly } from "../../base/files/atomic-write.ts";
import { readTextFile } from "../../base/files/text-file.ts";
import { safeLine, safeText } from "../../report/terminal/safe-text.ts";
import type { Console } from "./console.ts";
import { findEditor, runEditor } from "./programs.ts";

const NOTES_MARK = "# Your notes go below this line, and are kept as they are.";

export interface Statement {
  readonly text: string;
  /** What each criterion means. */
  readonly meanings: ReadonlyMap<string, string>;
  readonly notes: string | undefined;
}

/** Has the user read the criteria and sign the statement in their editor. Gives their notes. */
export async function signStatement(console: Console, statement: Statement): Promise<string | undefined> {
  const editor = await findEditor(console);
  if (editor === undefined) {
    throw new Failure("there is no terminal in which to confirm the audit", {
      remedy: "pass --accept-all, or set EDITOR",
    });
  }
  const directory = mkdtempSync(join(tmpdir(), "deny-vet-"));
  const path = join(directory, "VET_CERTIFY");
  writeFileSync(path, formOf(statement));
  const code = await runEditor(console.environment, editor, path);
  const [head = "", ...rest] = readTextFile(path).text.replaceAll("\r\n", "\n").split(NOTES_MARK);
  const written = head.replace(/^#.*/gm, "").trim();
  const signature = safeLine(statement.text);
  if (code !== 0 || !written.startsWith(signature)) {
    throw new Failure(code === 0 ? "the statement was not uncommented, so nothing was recorded" : `${editor} failed`, {
      notes: [`what you wrote is kept in ${path}`],
      remedy: "run the command again, and remove the # before the statement",
    });
  }
  removeQuietly(directory);
  const notes = [written.slice(signature.length), ...rest].join("\n").replace(/^\n+/, "").trimEnd();
  return notes.includes("\n") ? `${notes}\n` : notes || undefined;
}

function formOf({ text, meanings, notes = "" }: Statement): string {
  const sections = [...meanings].map(([name, meaning]) => `${name}:\n${meaning.trimEnd().replace(/^/gm, "  ")}\n`);
  const preamble = ["Read what you are about to vouch for.\n", ...sections, "To agree, uncomment this statement:"];
  return `${safeText(preamble.join("\n")).replace(/^/gm, "# ")}\n\n# ${safeLine(text)}\n\n${NOTES_MARK}\n${notes}\n`;
}
