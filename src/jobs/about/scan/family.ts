/** The same for ids that share one text, such as `GPL-2.0-only` and `GPL-2.0-or-later`. */
export function textFamily(id: string): string {
  return id.replace(/(?:(?:-no)?-invariants)?(?:-only|-or-later)?$|(?:-no)?-RFN$|-no-copyleft-exception$/, "");
}
