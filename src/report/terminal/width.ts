// These are compiled on first use, since Unicode properties take longer to compile than a small report to write.
const INVISIBLE = "[\\p{Mn}\\p{Me}\\p{Cf}]";
const DOUBLE =
  "[\\p{Emoji_Presentation}\\u1100-\\u115f\\u2e80-\\ua4cf\\uac00-\\ud7a3\\uf900-\\ufaff\\uff01-\\uff60\\u{20000}-\\u{3fffd}]";

const COLOR = new RegExp(`${"\x1b"}\\[\\d+m`, "g");

/** Counts how many cells of a terminal a line of safe text takes. Our own colours take none. */
export function widthOf(styled: string): number {
  const text = styled.replace(COLOR, "");
  if (/^[ -~→…]*$/.test(text)) return text.length;
  return [...text.replace(new RegExp(INVISIBLE, "gu"), "").replace(new RegExp(DOUBLE, "gu"), "  ")].length;
}
