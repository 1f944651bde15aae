import { scratch } from "./scratch.ts";

const text = (value: string) => [value.length, ...Buffer.from(value)];
const api = (name: string) => [...text(name), ...text(`https://example.com/${name.replace("std::", "")}`)];
const replacement = [...api("old"), ...api("std::new"), ...text("Almost the same.")];

/** An `all.bin` for crates, sorted by name, with the minor Rust versions that replaced something of each. */
export function replacementData(crates: Record<string, number[]>) {
  const entries = Object.entries(crates).map(([name, minors]) =>
    Buffer.from([
      ...text(name),
      ...[minors.length, 1, 1],
      ...minors.flatMap((minor) => [minor, 1, ...replacement]),
      ...replacement,
      ...api("rare"),
    ]),
  );
  const header = Buffer.alloc(8 + 4 * entries.length);
  header.write("cdcdcd01", "hex");
  header.writeUInt32LE(entries.length, 4);
  let offset = header.length;
  for (const [index, entry] of entries.entries()) {
    header.writeUInt32LE(offset, 8 + 4 * index);
    offset += entry.length;
  }
  return Buffer.concat([header, ...entries]);
}

/** The variables that point a command at a temporary directory of its own, which holds `data` as if fetched. */
export function temporaryDirectoryWith(data?: Buffer) {
  const directory = scratch(data && { "cargo-deny/std-replacement-data/all.bin": data, "cargo-deny/.lock": "" });
  return { TMPDIR: directory, TMP: directory };
}
