import { isAbsolute, relative } from "node:path";
import { isInside } from "../../base/files/paths.ts";
import { repositoryRootOf } from "../../project/repository/layout.ts";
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

/** The repository's files are named from the working directory, which also holds when a temporary copy is checked. */
export function shownPath(path: string, { cwd }: View): string {
  return safeLine(
    isAbsolute(path) && (isInside(cwd, path) || isInside(repositoryRootOf(cwd) ?? cwd, path))
      ? relative(cwd, path)
      : path,
  );
}
