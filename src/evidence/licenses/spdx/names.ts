import { NAMES, OSI_APPROVED } from "./names.precomputed.ts";

/** Returns the long name, as in "MIT License"; the id itself for a license that has none. */
export function licenseName(id: string): string {
  return (Object.hasOwn(NAMES, id) && NAMES[id]) || id;
}

export function isOsiApproved(id: string): boolean {
  return OSI_APPROVED.includes(id);
}
