export interface TextFile {
  /** Absolute for a file on disk; otherwise a name to show. */
  readonly path: string;
  readonly text: string;
}

/** Table keys and array indices from the top of a TOML document. */
export type KeyPath = readonly (string | number)[];

/** Offsets into a text, in UTF-16 code units; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A place named by its key, which is turned into a span only when it is shown. */
export interface KeyPlace {
  readonly file: TextFile;
  readonly keyPath: KeyPath;
  /** The value (the default), only its key, or both. */
  readonly part?: "value" | "key" | "entry";
  /** Narrows the place to a part of a string value, counted from the string's first character. */
  readonly within?: Span;
}

export interface SpanPlace {
  readonly file: TextFile;
  readonly span: Span;
}

export type Place = KeyPlace | SpanPlace;

export function placeBelow(parent: KeyPlace, ...keys: KeyPath): KeyPlace {
  return { file: parent.file, keyPath: [...parent.keyPath, ...keys] };
}
