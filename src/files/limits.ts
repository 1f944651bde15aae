const MIB = 1024 * 1024;

/** A manifest, lockfile, config, advisory or license text. */
export const MAX_TEXT_BYTES = 64 * MIB;

/** All versions of one crate in a registry's index. */
export const MAX_INDEX_ENTRY_BYTES = 128 * MIB;

export const MAX_DOWNLOAD_BYTES = 512 * MIB;

/** What an archive or a git tree holds; Cargo's own bound for a crate. */
export const MAX_UNPACKED_BYTES = 512 * MIB;

export const MAX_ARCHIVE_ENTRIES = 200_000;

export function formatSize(bytes: number): string {
  return bytes >= MIB ? `${Math.round(bytes / MIB)} MiB` : `${bytes} bytes`;
}
