// Built on first use: compiling Unicode properties takes longer than a small report.
const INVISIBLE = "[\\p{Mn}\\p{Me}\\p{Cf}]";
const DOUBLE =
  "[\\p{Emoji_Presentation}\\u1100-\\u115f\\u2e80-\\ua4cf\\uac00-\\ud7a3\\uf900-\\ufaff\\uff01-\\uff60\\u{20000}-\\u{3fffd}]";

/** How many cells of a terminal a line of safe text takes. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(new RegExp(INVISIBLE, "gu"), "").replace(new RegExp(DOUBLE, "gu"), "  ")].length;
}
