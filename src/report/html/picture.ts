import type { Crate, DependencyPath, Edge } from "../../project/graph/crate.ts";
import { kindPrefix } from "../human/tree.ts";
import { outlineOf } from "../inclusion/paths.ts";
import { widthOf } from "../terminal/width.ts";
import { counted, crateTitle } from "../wording.ts";
import { html, type Markup } from "./markup.ts";

interface Box {
  readonly label: string;
  readonly role: "member" | "direct" | "between" | "target";
  /** This is the kind of the edge that leaves the box. */
  readonly kind?: Edge["kind"];
}

const CHARACTER = 7.3;
const BOX_HEIGHT = 26;
const LANE_HEIGHT = 36;
const GAP = 34;
// A wider picture would be unreadable if it were shrunk to fit.
const WIDEST_SHRUNK = 1500;

/** Lists the boxes of a path, up to the one before its end. */
function laneOf(path: DependencyPath): Box[] {
  const { rest, omitted } = outlineOf(path);
  const boxes: Box[] = rest.map(({ from, kind }, index) => {
    if (index > 0 || omitted === 0) return { label: crateTitle(from), role: index === 0 ? "direct" : "between", kind };
    return { label: counted(omitted, "more crate"), role: "between", kind };
  });
  if (omitted > 0) boxes.unshift({ label: crateTitle(path.first.to), role: "direct" });
  return [{ label: path.first.from.name, role: "member", kind: path.first.kind }, ...boxes];
}

function boxWidth({ label }: Box): number {
  return Math.ceil(widthOf(label) * CHARACTER) + 20;
}

function drawBox(box: Box, x: number, y: number): Markup {
  const width = boxWidth(box);
  return html`<g class="${box.role}"><rect x="${x}" y="${y - BOX_HEIGHT / 2}" width="${width}" height="${BOX_HEIGHT}" rx="6"/><text x="${x + width / 2}" y="${y + 4}">${box.label}</text></g>`;
}

interface Coordinates {
  readonly x: number;
  readonly y: number;
}

/** An arrow runs along its own lane and bends only in the last gap, so that it crosses no box. */
function drawArrow(from: Coordinates, to: Coordinates, kind: Box["kind"]): Markup {
  const bend = Math.max(from.x, to.x - GAP * 1.5);
  const middle = (bend + to.x) / 2;
  const note = kindPrefix(kind).replace(/[() ]/g, "");
  return html`<path class="${note ? "arrow aside" : "arrow"}" d="M${from.x} ${from.y}H${bend}C${middle} ${from.y} ${middle - 6} ${to.y} ${to.x - 6} ${to.y}"/><path class="tip" d="M${to.x} ${to.y}l-7 -4v8z"/>${note && html`<text class="kind" x="${from.x + 3}" y="${from.y - 5}">${note}</text>`}`;
}

/** Draws a lane for each path from the workspace, all meeting at the crate. */
export function pathPicture(crate: Crate, paths: readonly DependencyPath[]): Markup {
  const lanes = paths.map(laneOf);
  const columns = [1];
  for (let index = 0; lanes.some((lane) => index < lane.length); index++) {
    const widest = Math.max(...lanes.flatMap((lane) => lane[index] ?? []).map(boxWidth));
    columns.push((columns[index] ?? 0) + widest + GAP + 8);
  }
  const target: Box = { label: crateTitle(crate), role: "target" };
  const height = lanes.length * LANE_HEIGHT;
  const end = { x: (columns.at(-1) ?? 0) + GAP / 2, y: height / 2 };
  const drawn = lanes.map((lane, row) => {
    const y = (row + 0.5) * LANE_HEIGHT;
    return lane.map((box, index) => {
      const x = columns[index] ?? 0;
      const next = index + 1 < lane.length ? { x: columns[index + 1] ?? 0, y } : end;
      return [drawArrow({ x: x + boxWidth(box), y }, next, box.kind), drawBox(box, x, y)];
    });
  });
  const width = end.x + boxWidth(target) + 1;
  return html`<svg class="${width > WIDEST_SHRUNK ? "scrolls" : "shrinks"}" role="img" aria-label="Paths from the workspace to ${target.label}" viewBox="0 0 ${width} ${height}" width="${width}">${drawn}${drawBox(target, end.x, end.y)}</svg>`;
}
