import type { TextSink } from "./report.ts";

const BATCH_SIZE = 1 << 18;

/** Writes in few system calls, without ever holding the whole of a large report. */
export function writeEach<T>(channel: TextSink, items: Iterable<T>, render: (item: T) => string): void {
  let pending = "";
  for (const item of items) {
    pending += render(item);
    if (pending.length < BATCH_SIZE) continue;
    channel.write(pending);
    pending = "";
  }
  if (pending) channel.write(pending);
}
