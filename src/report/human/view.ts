import { sep } from "node:path";
import { type Output, type ReportOptions, showsLevel } from "../report.ts";
import { safeLine } from "../terminal/safe-text.ts";
import { loadStyles, type Styles } from "../terminal/styles.ts";
import { wrap } from "../terminal/wrap.ts";

/** A view decides how a diagnostic looks to a person. */
export interface View extends ReportOptions {
  readonly styles: Styles;
  readonly cwd: string;
  readonly isVerbose: boolean;
  readonly width?: number | undefined;
}

export async function viewOf(output: Output, options: ReportOptions): Promise<View> {
  const styles = await loadStyles(output.stderr.hasColor);
  return { ...options, styles, cwd: output.cwd, isVerbose: showsLevel(output, "info"), width: output.stderr.columns };
}

/** Fits a line of safe text to the view, and indents what runs over. */
export function paragraph(line: string, { width = Infinity }: View): string {
  return `${wrap(line, width - 2, -2).join("\n  ")}\n`;
}

export function shownPath(path: string, { cwd }: View): string {
  return safeLine(path.startsWith(cwd + sep) ? path.slice(cwd.length + 1) : path);
}
