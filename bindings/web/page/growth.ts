// Measures the three procedures on ever larger formulas of one family, and plots their work.

import { html, part } from "./dom";
import { Latest } from "./latest";
import { type Curve, plot } from "./plot";
import type { Procedure } from "./protocol";
import type { Solver } from "./solver";
import { complaint } from "./wording";

const SIZES = [3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40];
const TICKS = [0, 10, 20, 30, 40];
const MILLISECONDS = 500;
const MOST_WIDTH = 760;
const MEASURES: { name: Procedure; counter: string; label: string; marker: string }[] = [
  { name: "split", counter: "splits", label: "splitting: splits", marker: "●" },
  { name: "bdd", counter: "peak_nodes", label: "elimination: most nodes at once", marker: "▲" },
  { name: "dll", counter: "splits", label: "DLL: splits", marker: "□" },
];
const METHOD =
  "A curve ends where its procedure takes over half a second. Each runs as it does when it solves: " +
  "splitting remembers results and decides independent parts apart, and the bdd engine may also search.";

export class Growth {
  private readonly element = part("#growth", HTMLElement);
  private readonly figure = html("div");
  private readonly latest = new Latest();
  private curves: Curve[] = [];

  constructor(private readonly solver: Solver) {
    addEventListener("resize", () => this.draw());
  }

  show(family: string, pureLiterals: boolean): void {
    this.draw();
    this.latest.start(
      `${family} ${String(pureLiterals)}`,
      (signal) => this.measure(family, pureLiterals, signal),
      (error) => this.endWith(complaint(error)),
    );
  }

  private async measure(family: string, pureLiterals: boolean, signal: AbortSignal): Promise<void> {
    const curves = MEASURES.map((it) => ({ ...it, points: [] as Curve["points"] }));
    this.curves = curves;
    const legend = curves.map(({ name, marker, label }) =>
      html("span", { class: name }, `${marker} ${label}`),
    );
    this.element.replaceChildren(
      html("p", { class: "legend" }, ...legend),
      this.figure,
      html("p", { class: "hint" }, METHOD),
    );
    this.element.ariaBusy = "true";
    for (const [index, size] of SIZES.entries()) {
      const text = await this.solver.ask("generate", { family, size }, new Uint8Array(), signal);
      for (const { name: engine, counter, points } of curves.filter(
        (it) => it.points.length === index,
      )) {
        const details = { engine, pureLiterals, milliseconds: MILLISECONDS };
        const { value, counters } = await this.solver.ask(
          "measure",
          details,
          new TextEncoder().encode(text),
          signal,
        );
        if (value !== null) points.push([size, counters[counter] ?? 0]);
      }
      this.draw();
    }
    this.endWith(table(curves));
  }

  private endWith(last: HTMLElement): void {
    this.element.append(last);
    this.element.ariaBusy = "false";
  }

  private draw(): void {
    const width = Math.min(this.element.clientWidth, MOST_WIDTH);
    if (width > 0) this.figure.replaceChildren(plot(this.curves, TICKS, width));
  }
}

function table(curves: Curve[]): HTMLElement {
  const row = (tag: "th" | "td", cells: string[]): HTMLElement =>
    html("tr", {}, ...cells.map((cell) => html(tag, {}, cell)));
  const rows = SIZES.map((size, index) =>
    row("td", [
      String(size),
      ...curves.map(({ points }) => points[index]?.[1].toLocaleString("en") ?? ""),
    ]),
  );
  const heading = row("th", ["N", ...curves.map(({ label }) => label)]);
  return html(
    "details",
    {},
    html("summary", {}, "The numbers"),
    html("table", {}, heading, ...rows),
  );
}
