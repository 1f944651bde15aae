import { listedTexts } from "./listed-texts.ts";
import { pack } from "./packing.ts";

const texts = [...listedTexts()].map(([id, text]) => ({ id, bytes: Buffer.from(text) }));

/** This lists each id with the size of its text, in the order of `PACKED_TEXTS`. */
export const TEXT_SIZES: readonly (readonly [string, number])[] = texts.map(({ id, bytes }) => [id, bytes.length]);

export const PACKED_TEXTS: string = pack(Buffer.concat(texts.map(({ bytes }) => bytes)));
