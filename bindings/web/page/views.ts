// The three views of a formula. Each is worked out only when it shows, and kept until it is outdated.

import { download, html, part } from "./dom";
import { Growth } from "./growth";
import { Latest } from "./latest";
import { Match } from "./play";
import type { Family, PictureKind, Procedure } from "./protocol";
import type { Solver } from "./solver";
import { Stepper } from "./stepper";
import { Tabs } from "./tabs";
import { complaint } from "./wording";

const FIRST_FAMILY = "parity";

/** A part of the page that a job fills. */
class Slot {
  readonly element: HTMLElement;
  private readonly latest = new Latest();

  constructor(selector: string) {
    this.element = part(selector, HTMLElement);
  }

  clear(note: string): void {
    this.latest.abandon();
    this.say(note);
  }

  fill(settings: string, work: (signal: AbortSignal) => Promise<void>): void {
    this.latest.start(
      settings,
      (signal) => {
        this.say("Working…");
        return work(signal);
      },
      (error) => this.element.replaceChildren(complaint(error)),
    );
  }

  private say(note: string): void {
    this.element.replaceChildren(html("p", { class: "hint" }, note));
  }
}

export class Views {
  private readonly tabs = new Tabs(part("[role=tablist]", HTMLElement), () => this.update());
  private readonly pure = part("#pure", HTMLInputElement);
  private readonly family = part("#family", HTMLSelectElement);
  private readonly slots = {
    run: new Slot("#run"),
    splitting: new Slot("#splitting"),
    elimination: new Slot("#elimination"),
    play: new Slot("#play"),
  };
  private readonly growth: Growth;
  private families: Family[] = [];
  private subject: { input: Uint8Array; engine: string } | null = null;

  constructor(private readonly solver: Solver) {
    this.growth = new Growth(solver);
    for (const control of [this.pure, this.family, part("#procedures", HTMLElement)]) {
      control.addEventListener("change", () => this.update());
    }
  }

  offer(families: Family[]): void {
    this.families = families;
    this.family.append(...families.map(({ name }) => html("option", {}, name)));
    this.family.value = FIRST_FAMILY;
    this.update();
  }

  choose(procedure: Procedure): void {
    part(`[name=procedure][value=${procedure}]`, HTMLInputElement).checked = true;
  }

  show(input: Uint8Array, engine: string): void {
    this.clear("");
    this.subject = { input, engine };
    this.update();
  }

  clear(note: string): void {
    this.subject = null;
    for (const slot of Object.values(this.slots)) slot.clear(note);
  }

  private update(): void {
    const { current } = this.tabs;
    const procedure = part("[name=procedure]:checked", HTMLInputElement).value as Procedure;
    part("#pure-switch", HTMLElement).hidden = current === "play";
    this.pure.disabled = current === "steps" && procedure === "bdd";
    if (current === "steps") {
      this.explain(this.slots.run, procedure);
    } else if (current === "compare") {
      this.explain(this.slots.splitting, "split");
      this.explain(this.slots.elimination, "bdd");
      this.measure();
    } else if (this.subject) {
      const [{ input, engine }, { play }] = [this.subject, this.slots];
      play.fill("", (signal) => new Match(play.element, this.solver, input, signal).start(engine));
    }
  }

  private explain(slot: Slot, engine: Procedure): void {
    if (!this.subject) return;
    const { input } = this.subject;
    const details = { engine, pureLiterals: this.pure.checked || engine === "bdd" };
    slot.fill(JSON.stringify(details), async (signal) => {
      const explanation = await this.solver.ask("explain", details, input, signal);
      const save = (kind: PictureKind): void => {
        this.solver.ask("picture", { ...details, kind }, input, signal).then(
          (text) => download(`${engine}.${kind}`, text),
          (error: unknown) => slot.element.append(complaint(error)),
        );
      };
      new Stepper(explanation, save).showIn(slot.element);
    });
  }

  private measure(): void {
    const family = this.families.find(({ name }) => name === this.family.value);
    if (!family) return;
    part("#family-description", HTMLElement).textContent = `${family.description}.`;
    this.growth.show(family.name, this.pure.checked);
  }
}
