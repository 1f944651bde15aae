import type { LogLevel } from "../base/environment.ts";
import type { Failure } from "../base/failure.ts";
import { saveFile } from "../base/files/save-file.ts";
import type { Diagnostic } from "../policy/diagnostics/diagnostic.ts";
import { diagnosticOf } from "./failure.ts";
import { writeGaps, writeHuman, writeHumanDiagnostics } from "./human/reporter.ts";
import { jsonLine } from "./json/text.ts";
import { lazy } from "./lazy.ts";
import { locationOf } from "./location.ts";
import {
  type Format,
  type Output,
  type Report,
  type Reporter,
  type ReportOptions,
  showsLevel,
  type TextSink,
} from "./report.ts";
import { safeText } from "./terminal/safe-text.ts";

const REPORTERS: Readonly<Record<Format, () => Promise<Reporter>>> = {
  human: async () => writeHuman,
  json: async () => (await lazy.json()).writeJson,
  github: async () => (await lazy.github()).writeGitHub,
  sarif: async () => documentReporter((await lazy.sarif()).renderSarif),
  gitlab: async () => documentReporter((await lazy.gitlab()).renderGitLab),
  html: async () => documentReporter((await lazy.html()).renderHtml),
};

const UNHEARD: TextSink = { hasColor: false, write: () => undefined };

function documentReporter(render: (report: Report, output: Output) => string): Reporter {
  return async (report, output) => {
    const aboutPolicy = report.diagnostics.filter(({ check }) => check === undefined);
    await writeHumanDiagnostics(aboutPolicy, output, {});
    // GitLab's report is a bare list, which cannot say what was left out when it is empty.
    if (output.format === "gitlab") await writeGaps(report, output, {});
    output.stdout.write(render(report, output));
  };
}

function terminalFormat({ format, outputFile }: Output): Format {
  return outputFile === undefined ? format : "human";
}

export async function writeReport(report: Report, output: Output, options: ReportOptions): Promise<void> {
  const reporter = await REPORTERS[output.format]();
  if (output.outputFile === undefined) return reporter(report, output, options);
  const parts: string[] = [];
  const file: TextSink = { hasColor: false, write: (text) => parts.push(text) };
  const stderr = output.format === "human" || output.format === "json" ? file : UNHEARD;
  await reporter(report, { ...output, stdout: file, stderr }, options);
  saveFile(output.outputFile, parts.join(""));
  await writeHuman(report, output, options);
}

/** Writes diagnostics that come before there is a report, such as errors in the policy. */
export async function writeDiagnostics(diagnostics: readonly Diagnostic[], output: Output): Promise<void> {
  const format = terminalFormat(output);
  if (format === "json") return (await lazy.json()).writeJsonDiagnostics(diagnostics, output, {});
  if (format === "github") (await lazy.github()).writeEarlyAnnotations(diagnostics, output);
  await writeHumanDiagnostics(diagnostics, output, {});
}

export async function writeFailure(failure: Failure, output: Output): Promise<void> {
  if (terminalFormat(output) !== "json") return writeDiagnostics([diagnosticOf(failure)], output);
  const { message, place, notes, remedy } = failure;
  const location = place && locationOf(place);
  const where = location && `at ${location.file.path}:${location.start.line}:${location.start.column}`;
  writeLog("error", [message, where, ...notes, remedy].filter(Boolean).join("\n"), output);
}

export function writeLog(level: LogLevel, message: string, output: Output): void {
  if (!showsLevel(output, level)) return;
  output.stderr.write(
    terminalFormat(output) === "json"
      ? jsonLine({ fields: { level: level.toUpperCase(), message, timestamp: new Date().toISOString() }, type: "log" })
      : `${level === "warn" ? "warning" : level}: ${safeText(message)}\n`,
  );
}
