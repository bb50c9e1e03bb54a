// Curves of work against size, on a logarithmic scale.

import { svg } from "./dom";

export interface Curve {
  /** The class that colours it. */
  name: string;
  label: string;
  /** Tells the curves apart without colour. */
  marker: string;
  points: [size: number, work: number][];
}

const HEIGHT = 300;
const MARGIN = { left: 62, right: 16, top: 14, bottom: 42 };

/** `ticks` are the sizes to name, and end with the largest. */
export function plot(curves: Curve[], ticks: number[], width: number): SVGElement {
  const most = Math.max(1000, ...curves.flatMap(({ points }) => points.map(([, work]) => work)));
  const decades = Math.ceil(Math.log10(most));
  const [right, bottom] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const x = (size: number): number =>
    MARGIN.left + ((right - MARGIN.left) * size) / Math.max(...ticks);
  const y = (work: number): number =>
    bottom - ((bottom - MARGIN.top) * Math.log10(Math.max(work, 1))) / decades;
  const centred = { "text-anchor": "middle", "dominant-baseline": "central" };

  const picture = svg("svg", {
    width,
    height: HEIGHT,
    role: "img",
    "aria-label": "Work against size",
  });
  for (let decade = 0; decade <= decades; decade++) {
    const [work, level] = [10 ** decade, y(10 ** decade)];
    const label = work.toLocaleString("en", { notation: work < 1e6 ? "standard" : "compact" });
    picture.append(
      svg("line", { x1: MARGIN.left, x2: right, y1: level, y2: level }),
      svg("text", { ...centred, x: MARGIN.left - 6, y: level, "text-anchor": "end" }, label),
    );
  }
  picture.append(
    ...ticks.map((size) => svg("text", { ...centred, x: x(size), y: bottom + 14 }, String(size))),
    svg("text", { ...centred, x: (MARGIN.left + right) / 2, y: bottom + 33 }, "size N"),
  );
  for (const { name, marker, points } of curves) {
    const line = svg("polyline", {
      points: points.map(([size, work]) => `${x(size)},${y(work)}`).join(" "),
    });
    const marks = points.map(([size, work]) =>
      svg("text", { ...centred, x: x(size), y: y(work) }, marker),
    );
    picture.append(svg("g", { class: `curve ${name}` }, line, ...marks));
  }
  return picture;
}
