import { Failure } from "../../base/failure.ts";
import { InvalidConfig } from "../../policy/config/read.ts";
import type { Output } from "../../report/report.ts";
import { writeDiagnostics, writeFailure } from "../../report/write.ts";

/** Gives undefined after showing why the work could not be done. */
export async function attempt<T>(output: Output, work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    if (error instanceof InvalidConfig) await writeDiagnostics(error.diagnostics, output);
    await writeFailure(error, output);
    return undefined;
  }
}
