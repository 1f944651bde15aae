import { sep } from "node:path";
import { type Output, type ReportOptions, showsLevel } from "../report.ts";
import { safeLine } from "../terminal/safe-text.ts";
import { loadStyles, type Styles } from "../terminal/styles.ts";

/** A view decides how a diagnostic looks to a person. */
export interface View extends ReportOptions {
  readonly styles: Styles;
  readonly cwd: string;
  readonly isVerbose: boolean;
}

export async function viewOf(output: Output, options: ReportOptions): Promise<View> {
  const styles = await loadStyles(output.stderr.hasColor);
  return { ...options, styles, cwd: output.cwd, isVerbose: showsLevel(output, "info") };
}

export function shownPath(path: string, { cwd }: View): string {
  return safeLine(path.startsWith(cwd + sep) ? path.slice(cwd.length + 1) : path);
}
