import type { Failure } from "../../../base/failure.ts";
import { spanOf } from "../../../base/toml/locate.ts";

/** In the shape of cargo-vet's errors; those after the first are `related` to it. */
export function errorJson(failures: readonly Failure[]): string {
  const [first, ...others] = failures.map(recordOf);
  return JSON.stringify({ error: { ...first, related: others } });
}

function recordOf({ message, notes, remedy, place }: Failure): object {
  const bytesUpTo = (offset: number): number => Buffer.byteLength(place?.file.text.slice(0, offset) ?? "");
  const span = place && spanOf(place);
  const labels = span
    ? [{ span: { offset: bytesUpTo(span.start), length: bytesUpTo(span.end) - bytesUpTo(span.start) } }]
    : [];
  return { message, severity: "error", causes: notes, help: remedy, filename: place?.file.path, labels, related: [] };
}
