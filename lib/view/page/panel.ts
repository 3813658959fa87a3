/** A layer's part of the panel, which shows, hides, recolours and filters it. */

import { counted } from "../../errors/counted.ts";
import { hexOf, RANGES } from "../colors.ts";
import { AGGREGATIONS, COLOR_SCALES } from "../config.ts";
import type { Attribute } from "../content.ts";
import { button, type Child, div, el, fill, select } from "./dom.ts";
import { filterControls } from "./filter-controls.ts";
import type { Sheet } from "./sheet.ts";
import { opacityOf } from "./sizes.ts";

type Style = Sheet["style"];

const field = (label: string, ...controls: Child[]): HTMLElement => div("field", el("span", {}, label), ...controls);

export function rowCount(sheet: Sheet): string {
  const { rows, total, counts, aside } = sheet.layer;
  // The boxes of a plan are not rows of data.
  if (aside !== undefined) return sheet.passCount().toLocaleString("en-US");
  const shown = counts ? total : sheet.passCount();
  return `${shown < (counts ? total : rows) ? `${shown.toLocaleString("en-US")} of ` : ""}${counted(counts ? total : rows, "row")}`;
}

function styleFields(sheet: Sheet, set: (change: Partial<Style>, rebuild?: boolean) => void): Child[] {
  const { style, layer } = sheet;
  const { columns, shapes, counts } = layer;
  const names = (test: (column: Attribute) => unknown): string[] => columns.filter(test).map(({ name }) => name);
  const numbers = names(({ type }) => type === "number");
  const menu = (label: string, key: keyof Style, choices: readonly string[], also: Partial<Style> = {}): HTMLElement =>
    field(
      label,
      select(label, [...choices], style[key], (choice) => set({ ...also, [key]: choice })),
    );
  const isHeat = style.kind === "heatmap";
  const hasPoints = shapes.points.rows.length > 0;
  const onlyPoints = shapes.lines.rows.length + shapes.rings.rows.length === 0;
  const unstyled = {
    color: undefined,
    colorScale: undefined,
    radius: undefined,
    elevation: undefined,
    weight: undefined,
    aggregation: undefined,
  };
  const kind = select("Draw as", ["points", "heat map"], isHeat && "heat map", (heat) =>
    set({ ...unstyled, kind: heat ? "heatmap" : "scatter" }),
  );

  // A range that was given as colours stays on offer.
  const own = sheet.memo("own range", [], () => (Array.isArray(style.colorRange) ? style.colorRange : undefined));
  const ranges = select(
    "Colours",
    ["automatic", ...Object.keys(RANGES), ...(own ? ["as given"] : [])],
    Array.isArray(style.colorRange) ? "as given" : style.colorRange,
    (choice) => set({ colorRange: choice === "as given" ? own : choice }),
  );
  const picker = el("input", { type: "color", ariaLabel: "Colour", value: hexOf(sheet.fixedColor()).slice(0, 7) });
  picker.oninput = () => set({ color: picker.value }, false);
  const opacity = el("input", {
    type: "range",
    ariaLabel: "Opacity",
    min: "0",
    max: "1",
    step: "0.05",
    value: String(opacityOf(sheet)),
  });
  opacity.oninput = () => set({ opacity: opacity.valueAsNumber }, false);

  const colored = sheet.column(style.color);
  const flat = shapes.rings.rows.length > 0 ? "choropleth" : "scatter";
  const colorBy = select("Colour by", ["one colour", ...names(Boolean)], colored?.name, (color) => {
    const plain = style.kind === "clusters" ? flat : style.kind;
    const kind =
      color === "cluster" && sheet.column("isCore")
        ? "clusters"
        : plain === "choropleth" && !color
          ? "geometry"
          : plain;
    set({ color, colorScale: undefined, kind });
  });
  const specific = isHeat
    ? [
        !counts && menu("Weight", "weight", ["rows", ...numbers], { aggregation: undefined }),
        typeof style.weight === "string" && menu("Combine", "aggregation", AGGREGATIONS),
        field("Colours", ranges),
      ]
    : [
        field("Colour by", colorBy, !colored && picker),
        colored && field("Colours", ranges),
        colored?.values && menu("Scale", "colorScale", ["automatic", ...COLOR_SCALES]),
        hasPoints &&
          numbers.length > 0 &&
          style.elevation === undefined &&
          menu("Size by", "radius", ["one size", ...numbers], { radiusScale: undefined }),
      ];
  return [onlyPoints && !counts && field("Draw as", kind), ...specific, field("Opacity", opacity)];
}

export function layerPanel(sheet: Sheet, open: boolean, changed: () => void): HTMLElement {
  const { style, layer } = sheet;
  const [count, body] = [el("small", {}, rowCount(sheet)), div("controls")];
  const update = (): void => {
    count.textContent = rowCount(sheet);
    changed();
  };
  const set = (change: Partial<Style>, rebuild = true): void => {
    Object.assign(style, change);
    const focused = document.activeElement?.ariaLabel;
    if (rebuild) build();
    [...body.querySelectorAll("select")].find(({ ariaLabel }) => ariaLabel === focused)?.focus();
    update();
  };
  const build = (): void => {
    const filters = style.filters ?? [];
    const free = layer.columns.map(({ name }) => name).filter((name) => !filters.some(({ column }) => column === name));
    const add = select(
      "Filter by",
      ["add a column…", ...free],
      undefined,
      (column) => column !== undefined && set({ filters: [...filters, { column }] }),
    );
    const shown = filters.map((filter) => {
      const remove = button(
        "×",
        () => set({ filters: filters.filter((other) => other !== filter) }),
        `Remove the filter on ${filter.column}`,
      );
      return div(
        "filter",
        div("head", el("span", {}, filter.column), remove),
        ...filterControls(sheet.column(filter.column) as Attribute, layer.rows, filter, update),
      );
    });
    fill(body, ...styleFields(sheet, set), !layer.counts && free.length > 0 && field("Filter by", add), ...shown);
  };
  build();
  const visible = el("input", { type: "checkbox", checked: sheet.visible, ariaLabel: `Show ${style.name}` });
  visible.onchange = () => set({ visible: visible.checked }, false);
  const details = el("details", { open }, el("summary", {}, el("b", { title: style.name }, style.name), count), body);
  return el("section", { className: "layer", ariaLabel: style.name }, visible, details);
}
