import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { LogLevel } from "../environment.ts";
import type { Failure } from "../failure.ts";
import { writeHuman, writeHumanDiagnostics } from "./human/reporter.ts";
import { jsonLine } from "./json/text.ts";
import { type Format, type Output, type Report, type Reporter, type ReportOptions, showsLevel } from "./report.ts";
import { safeText } from "./terminal/safe-text.ts";

const REPORTERS: Partial<Record<Format, () => Promise<Reporter>>> = {
  human: async () => writeHuman,
  json: async () => (await import("./json/reporter.ts")).writeJson,
};

function terminalFormat({ format, outputFile }: Output): Format {
  return outputFile === undefined ? format : "human";
}

export async function writeReport(report: Report, output: Output, options: ReportOptions): Promise<void> {
  const reporter = await REPORTERS[terminalFormat(output)]?.();
  await reporter?.(report, output, options);
}

/** For diagnostics that end a run before there is a report, such as errors in the policy. */
export async function writeDiagnostics(diagnostics: readonly Diagnostic[], output: Output): Promise<void> {
  if (terminalFormat(output) !== "json") return writeHumanDiagnostics(diagnostics, output, {});
  (await import("./json/reporter.ts")).writeJsonDiagnostics(diagnostics, output, {});
}

export async function writeFailure({ message, place, notes, remedy }: Failure, output: Output): Promise<void> {
  if (terminalFormat(output) === "json") {
    return writeLog("error", [message, ...notes, ...(remedy === undefined ? [] : [remedy])].join("\n"), output);
  }
  const labels = place && [{ place, message: "" }];
  await writeDiagnostics(
    [{ severity: "error", code: undefined, check: undefined, message, labels, notes, remedy }],
    output,
  );
}

export function writeLog(level: LogLevel, message: string, output: Output): void {
  if (!showsLevel(output, level)) return;
  output.stderr.write(
    terminalFormat(output) === "json"
      ? jsonLine({ fields: { level: level.toUpperCase(), message, timestamp: new Date().toISOString() }, type: "log" })
      : `${level === "warn" ? "warning" : level}: ${safeText(message)}\n`,
  );
}
