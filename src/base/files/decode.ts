import { groupBy } from "../group-by.ts";

const REPLACEMENT = "\uFFFD";
/** Windows-1252 differs from Latin-1 in the bytes 0x80 to 0x9f. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/** Decodes UTF-8 or UTF-16, with or without a byte order mark, and anything else as Windows-1252. */
export function decodeText(bytes: Buffer): string {
  const order = utf16Order(bytes);
  const text = order ? decodeUtf16(bytes, order) : decodeEightBit(bytes);
  return text.startsWith("\uFEFF") ? text.slice(1) : text;
}

/** Tells whether the bytes are neither UTF-8 nor UTF-16, so that `decodeText` may give the wrong letters. */
export function isEncodingGuessed(bytes: Buffer): boolean {
  return utf16Order(bytes) === undefined && !Buffer.from(bytes.toString("utf8")).equals(bytes);
}

/** Copies the encoding and byte order mark of `original`. The result is undefined if the text does not fit it. */
export function encodeLike(original: Buffer, text: string): Buffer | undefined {
  const order = utf16Order(original);
  const marked = /^(?:fffe|feff|efbbbf)/.test(original.toString("hex", 0, 3)) ? `\uFEFF${text}` : text;
  const bytes = order ? Buffer.from(marked, "utf16le") : encodeEightBit(original, marked);
  if (order === "big") bytes.swap16();
  return decodeText(bytes) === text ? bytes : undefined;
}

function utf16Order(bytes: Buffer): "little" | "big" | undefined {
  const [first, second, third, fourth] = [bytes[0], bytes[1], bytes[2], bytes[3]];
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return "little";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return "big";
  return undefined;
}

function decodeUtf16(bytes: Buffer, order: "little" | "big"): string {
  const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (order === "big" ? Buffer.from(whole).swap16() : whole).toString("utf16le");
}

function decodeEightBit(bytes: Buffer): string {
  const text = bytes.toString("utf8");
  if (isUtf8(bytes, text)) return text;
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

/** One well-formed sequence shows that the file is UTF-8 after all, with some stray bytes in it. */
function isUtf8(bytes: Buffer, asUtf8: string): boolean {
  return !asUtf8.includes(REPLACEMENT) || /[^\0-\x7f\uFFFD]/.test(asUtf8) || bytes.includes(REPLACEMENT);
}

function encodeEightBit(original: Buffer, text: string): Buffer {
  const asUtf8 = original.toString("utf8");
  if (!isUtf8(original, asUtf8)) {
    const asLatin1 = text.replace(/[\u0100-\uffff]/g, (char) => String.fromCharCode(0x80 + WINDOWS_1252.indexOf(char)));
    return Buffer.from(asLatin1, "latin1");
  }
  if (!asUtf8.includes(REPLACEMENT)) return Buffer.from(text);
  // Stray bytes were decoded as U+FFFD, so each line that stays gets its own bytes back.
  const linesOf = (lines: string): string[] => lines.split(/(\r?\n)/);
  const raw = linesOf(original.toString("latin1")).map((line) => Buffer.from(line, "latin1"));
  const unused = groupBy(raw, (line) => line.toString("utf8"));
  for (const lines of unused.values()) lines.reverse();
  return Buffer.concat(linesOf(text).map((line) => unused.get(line)?.pop() ?? Buffer.from(line)));
}
