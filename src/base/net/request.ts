export interface RequestOptions {
  /** With lower-case names. After a redirect, `authorization` goes only to the origin that was asked first. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Makes the request a POST, which must be safe to repeat. */
  readonly body?: Uint8Array;
  /** The largest answer that is accepted. */
  readonly maxBytes?: number;
}

export interface HttpResponse {
  /** The address that answered, after redirects. */
  readonly url: string;
  readonly status: number;
  /** With lower-case names. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body: Buffer;
}
