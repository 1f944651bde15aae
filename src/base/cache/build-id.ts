/** Set by the build; absent when the source is run directly. */
declare const BUILD_HASH: string | undefined;

/** Names this program, since another build may draw other facts from the same files, whatever its version number. */
export const BUILD_ID: string = typeof BUILD_HASH === "string" ? BUILD_HASH : "source";
