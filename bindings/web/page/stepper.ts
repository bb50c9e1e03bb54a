// One run of a procedure, step by step: the rule, the lines so far, and the drawing so far.

import { button, html } from "./dom";
import type { Explanation, PictureKind, Step } from "./protocol";
import { RULES, warningsOf } from "./wording";

/** A wide drawing shrinks to this part of its size, and scrolls beyond that. */
const LEAST_SCALE = 0.65;
const MOST_INDENTS = 8;

export class Stepper {
  private readonly element: HTMLElement;
  private readonly steps: Step[];
  private readonly slider: HTMLInputElement;
  private readonly place = html("span", { class: "place" });
  private readonly rule = html("p", { class: "rule", "aria-live": "polite" });
  private readonly lines = html("ol", {
    class: "lines",
    tabindex: 0,
    "aria-label": "Steps so far",
  });
  private readonly drawing = html("div", {
    class: "drawing",
    tabindex: 0,
    role: "group",
    "aria-label": "Drawing",
  });
  /** Each button, with the step that it goes to. */
  private readonly moves: [HTMLButtonElement, () => number][];

  constructor({ steps, caveats, drawing }: Explanation, save: (kind: PictureKind) => void) {
    this.steps = steps;
    const last = steps.length - 1;
    this.slider = html("input", { type: "range", min: 0, max: last, "aria-label": "Step" });
    this.slider.addEventListener("input", () => this.goTo(this.slider.valueAsNumber));
    const targets: [label: string, key: string, target: () => number][] = [
      ["First", "Home", () => 0],
      ["Back", "ArrowLeft", () => Math.max(this.slider.valueAsNumber - 1, 0)],
      ["Next", "ArrowRight", () => Math.min(this.slider.valueAsNumber + 1, last)],
      ["Last", "End", () => last],
    ];
    this.moves = targets.map(([label, , to]) => [button(label, () => this.goTo(to())), to]);
    const controls = html(
      "div",
      { class: "bar" },
      ...this.moves.map(([it]) => it),
      this.slider,
      this.place,
    );
    controls.addEventListener("keydown", (event) => {
      const target = targets.find(([, key]) => key === event.key)?.[2];
      if (!target || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.goTo(target());
    });
    this.lines.append(...steps.map((step, index) => this.item(step, index)));
    this.drawing.append(parsed(drawing));
    const saves = (["svg", "dot", "html"] as const).map((kind) =>
      button(kind.toUpperCase(), () => save(kind)),
    );
    const fit = html("input", { type: "checkbox" });
    fit.addEventListener("change", () => this.drawing.classList.toggle("whole", fit.checked));
    this.element = html(
      "div",
      { class: "stepper" },
      ...warningsOf(caveats),
      controls,
      this.rule,
      html("div", { class: "panes" }, this.lines, this.drawing),
      html(
        "div",
        { class: "bar" },
        html("span", { class: "hint" }, "Download"),
        ...saves,
        html("label", {}, fit, " Shrink to fit"),
      ),
    );
  }

  /** Shows the whole run in `parent`. */
  showIn(parent: HTMLElement): void {
    parent.replaceChildren(this.element);
    this.goTo(this.steps.length - 1);
  }

  private item({ rule, lines, remark, depth }: Step, index: number): HTMLElement {
    const item = html("li", {}, rule === "cut" ? "…" : lines.join("\n"));
    if (remark) item.append(html("small", {}, remark));
    item.style.marginLeft = `${Math.min(depth, MOST_INDENTS) * 0.9}em`;
    item.addEventListener("click", () => this.goTo(index));
    return item;
  }

  private goTo(index: number): void {
    const { rule, lines } = this.steps[index] ?? { rule: "", lines: [] };
    this.slider.valueAsNumber = index;
    this.place.textContent =
      this.slider.ariaValueText = `Step ${index + 1} of ${this.steps.length}`;
    this.rule.replaceChildren(html("strong", {}, rule), `: ${RULES[rule] ?? lines.join("; ")}`);
    // A button that was really disabled would lose the keyboard.
    for (const [move, target] of this.moves) move.ariaDisabled = String(target() === index);
    this.lines.querySelectorAll("li").forEach((item, at) => {
      item.hidden = at > index;
      item.ariaCurrent = at === index ? "step" : null;
    });
    reveal(this.lines, this.lines.children[index]);
    this.draw(index);
  }

  private draw(index: number): void {
    const news: Element[] = [];
    for (const piece of this.drawing.querySelectorAll<SVGElement>("[data-step]")) {
      const step = Number(piece.dataset.step);
      piece.classList.toggle("later", step > index);
      piece.classList.toggle("unsettled", Number(piece.dataset.settled) > index);
      piece.classList.remove("current");
      const box = step === index && piece.closest(".node");
      if (box) news.push(box);
    }
    for (const box of news) box.classList.add("current");
    reveal(this.drawing, news[0] ?? this.drawing.querySelector(".node"));
  }
}

/** The library has escaped all text in `source`. */
function parsed(source: string): Element {
  const root = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  root.style.maxWidth = `max(100%, ${LEAST_SCALE * Number(root.getAttribute("width"))}px)`;
  return root;
}

/** Scrolls `pane` until `target` shows. `scrollIntoView` would move the page too. */
function reveal(pane: HTMLElement, target: Element | null | undefined): void {
  if (!target) return;
  const [frame, box] = [pane.getBoundingClientRect(), target.getBoundingClientRect()];
  if (box.left < frame.left || box.right > frame.right) {
    pane.scrollLeft += (box.left + box.right - frame.left - frame.right) / 2;
  }
  if (box.top < frame.top || box.bottom > frame.bottom) {
    pane.scrollTop += box.top - frame.top - Math.max(0, (frame.height - box.height) / 2);
  }
}
