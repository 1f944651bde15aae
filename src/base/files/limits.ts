const MIB = 1024 * 1024;

/** A manifest, lockfile, config, advisory or license text. */
export const MAX_TEXT_BYTES = 64 * MIB;

/** All versions of one crate in a registry's index. */
export const MAX_INDEX_ENTRY_BYTES = 128 * MIB;

export const MAX_DOWNLOAD_BYTES = 512 * MIB;

/** What a crate's archive holds; Cargo's own bound. */
export const MAX_UNPACKED_BYTES = 512 * MIB;

/** A git commit's files, with those of its submodules. */
export const MAX_CHECKOUT_BYTES = 4096 * MIB;

export const MAX_ARCHIVE_ENTRIES = 200_000;

export function formatSize(bytes: number): string {
  return bytes >= MIB ? `${Math.round(bytes / MIB)} MiB` : `${bytes} bytes`;
}
