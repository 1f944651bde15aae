export const MIB = 1024 * 1024;

/** This limits a manifest, lockfile, config, advisory or license text. */
export const MAX_TEXT_BYTES = 64 * MIB;

/** An index entry holds all versions of one crate. */
export const MAX_INDEX_ENTRY_BYTES = 128 * MIB;

export const MAX_DOWNLOAD_BYTES = 512 * MIB;

/** Cargo has the same limit on the content of a crate's archive. */
export const MAX_UNPACKED_BYTES = 512 * MIB;

/** The files of submodules count too. */
export const MAX_CHECKOUT_BYTES = 4096 * MIB;

export const MAX_ARCHIVE_ENTRIES = 200_000;

export function formatSize(bytes: number): string {
  if (bytes >= MIB) return `${Math.round(bytes / MIB)} MiB`;
  return bytes >= 10_240 ? `${Math.round(bytes / 1024)} KiB` : `${bytes} bytes`;
}
