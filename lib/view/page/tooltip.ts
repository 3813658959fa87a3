/** Shows the row under the pointer. */
import type { PickingInfo } from "@deck.gl/core";
import { counted } from "../../errors/counted.ts";
import type { MapView } from "../config.ts";
import type { Attribute } from "../content.ts";
import { type Child, el, fill, styled } from "./dom.ts";
import { heatAt, heatOf } from "./heat.ts";
import { heatTitle } from "./legend.ts";
import { pickedRow } from "./marks.ts";
import type { Sheet } from "./sheet.ts";
import { cellText, roughly } from "./spelling.ts";

const MOST_COLUMNS = 16;
const GAP = 14;

export function cell(column: Attribute, row: number): HTMLTableCellElement {
  const text = cellText(column, row);
  const className = `${column.type === "number" ? "number" : ""} ${text === null ? "null" : ""}`;
  return el("td", { className, title: text ?? "" }, text ?? "NULL");
}

const line = (name: string, value: HTMLElement): HTMLElement => el("tr", {}, el("th", {}, name), value);

function rowOf(sheet: Sheet, row: number): Child[] {
  const { columns } = sheet.layer;
  const { color, radius, elevation } = sheet.style;
  const shown = columns.filter(({ name }, at) => at < MOST_COLUMNS || [color, radius, elevation].includes(name));
  const more = columns.length - shown.length;
  return [
    el("table", {}, ...shown.map((column) => line(column.name, cell(column, row)))),
    more > 0 && el("p", {}, `${counted(more, "more column")} in the table`),
  ];
}

/** The top layer that has something there. */
function contentAt(info: PickingInfo, sheets: Sheet[], view: MapView): Child[] {
  for (const sheet of sheets.toReversed().filter(({ visible }) => visible)) {
    const heading = (sheets.length > 1 || sheet.layer.columns.length === 0) && el("h2", {}, sheet.style.name);
    if (info.index >= 0 && info.layer?.id.startsWith(`${sheet.id} `))
      return [heading, ...rowOf(sheet, pickedRow(sheet, info))];
    if (sheet.style.kind !== "heatmap" || !info.coordinate) continue;
    const value = heatAt(heatOf(sheet, view), info.coordinate[0], info.coordinate[1]);
    if (!Number.isNaN(value)) return [heading, el("table", {}, line(heatTitle(sheet), el("td", {}, roughly(value))))];
  }
  return [];
}

export function showTooltip(tooltip: HTMLElement, info: PickingInfo, sheets: Sheet[], view: MapView): void {
  const content = info.x < 0 ? [] : contentAt(info, sheets, view);
  fill(tooltip, ...content).hidden = content.length === 0;
  const beside = (at: number, size: number, room: number): string =>
    `${Math.max(at + GAP + size > room ? at - GAP - size : at + GAP, 4)}px`;
  styled(tooltip, {
    left: beside(info.x, tooltip.offsetWidth, innerWidth),
    top: beside(info.y, tooltip.offsetHeight, innerHeight),
  });
}
