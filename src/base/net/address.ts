/** Makes an address fit for messages and cache keys: user names, passwords and queries can hold secrets. */
export function displayUrl(url: string): string {
  return withoutCredentials(url).replace(/[?#].*$/s, "");
}

/** Removes `user:password@` from every web address in a text. */
export function withoutCredentials(text: string): string {
  return text.replace(/\b(https?:\/\/)[^/\s]*@/gi, "$1");
}

export function isWebAddress(url: string): boolean {
  return /^https?:\/\//i.test(url);
}

/** Makes the header that stands for an address's `user:password@`. */
export function basicAuthorization(url: URL): string | undefined {
  if (!url.username && !url.password) return undefined;
  return basicHeader(unescapeBytes(url.username), unescapeBytes(url.password));
}

export function basicHeader(user: Buffer, password: Buffer): string {
  return `Basic ${Buffer.concat([user, Buffer.from(":"), password]).toString("base64")}`;
}

/** Undoes `%XX`. The bytes need not be UTF-8, and a `%` that starts no escape stays. */
export function unescapeBytes(text: string): Buffer {
  const bytes = Buffer.from(text).toString("latin1");
  return Buffer.from(
    bytes.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16))),
    "latin1",
  );
}
