const COPYRIGHT_LINE =
  /^\W*(?:SPDX-FileCopyrightText:\s*(\S.*)|((?:portions |parts )?(?:copyright\b:?\s*(?:\(c\)|©|\d{4}|by\b|the \w+ (?:\w+ )?(?:authors|developers))|©|\(c\)\s*\d{4}).*))/i;
const MAX_LINE_LENGTH = 300;

/** The notice of a license's own authors and its placeholders are left out. */
export function copyrightsIn(text: string): string[] {
  const lines = text.split(/\r\n?|\n/).flatMap((line) => {
    const [, tagged, plain] = COPYRIGHT_LINE.exec(line.slice(0, MAX_LINE_LENGTH)) ?? [];
    const notice = tagged && !/^(?:copyright|©)/i.test(tagged) ? `Copyright ${tagged}` : (tagged ?? plain);
    return notice === undefined ? [] : notice.replace(/\s+/g, " ").trim();
  });
  const isOfTheText = /[<[{](?:year|yyyy|name)|\b(?:19yy|yyyy)\b|(?:1989|1991|1999|2007) Free Software Foundation/i;
  return [...new Set(lines)].filter((line) => !isOfTheText.test(line));
}
