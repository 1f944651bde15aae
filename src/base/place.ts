export interface TextFile {
  /** The path is absolute for a file on disk, and otherwise only a name to show. */
  readonly path: string;
  readonly text: string;
}

/** A key path lists table keys and array indices from the top of a TOML document. */
export type KeyPath = readonly (string | number)[];

/** Offsets count UTF-16 code units, and `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** This place is named by its key, and is turned into a span only when it is shown. */
export interface KeyPlace {
  readonly file: TextFile;
  readonly keyPath: KeyPath;
  /** The place covers the value (the default), only its key, or both. */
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
