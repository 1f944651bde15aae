import { libraries } from "../../base/lazy.ts";

export type Style = (text: string) => string;

export type Styles = Readonly<
  Record<"error" | "warning" | "note" | "help" | "ok" | "strong" | "faint" | "frame", Style>
>;

const unstyled: Style = (text) => text;

export const PLAIN: Styles = {
  error: unstyled,
  warning: unstyled,
  note: unstyled,
  help: unstyled,
  ok: unstyled,
  strong: unstyled,
  faint: unstyled,
  frame: unstyled,
};

/** Loads chalk only when there is colour to make. */
export async function loadStyles(hasColor: boolean): Promise<Styles> {
  if (!hasColor) return PLAIN;
  const { Chalk } = await libraries.chalk();
  const { bold, dim, green } = new Chalk({ level: 1 });
  return {
    error: bold.red,
    warning: bold.yellow,
    note: bold.green,
    help: bold.cyan,
    ok: green,
    strong: bold,
    faint: dim,
    frame: bold.blue,
  };
}
