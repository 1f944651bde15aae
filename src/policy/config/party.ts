/** A party supplies a crate or writes a document. */
export interface Party {
  readonly name: string;
  readonly email?: string | undefined;
  readonly isOrganization: boolean;
}

const EMAIL = /^[\w+-]+(?:\.[\w+-]+)*@[a-z0-9]+(?:[.-][a-z0-9]+)*\.[a-z]+$/i;
const KIND = /^(person|organi[sz]ation): ?/i;
const GROUP =
  /\b(?:authors|community|contributors|corp|corporation|developers|foundation|gmbh|inc|labs|llc|ltd|maintainers|project|team)\b/i;

/**
 * Reads `Name <email>`, as in a manifest's `authors`. `Person:` or `Organization:` before it says which it is, as in
 * SPDX; otherwise the name or `isOrganization` does. A blank text gives undefined.
 */
export function readParty(written: string, isOrganization = false): Party | undefined {
  const text = written.replace(/[\s\p{Cc}]+/gu, " ").trim();
  const kind = KIND.exec(text)?.[1]?.toLowerCase();
  const [before = "", bracketed = ""] = text.replace(KIND, "").split(/[<>]/);
  const email = EMAIL.test(bracketed) ? bracketed : undefined;
  const name = before.trim() || email;
  if (!name) return undefined;
  return { name, email, isOrganization: kind === undefined ? isOrganization || GROUP.test(name) : kind !== "person" };
}
