// Tabs as WAI-ARIA has them: one stop of the Tab key, and the arrow keys choose.

import { part } from "./dom";

export class Tabs {
  /** The id of the panel that shows. */
  current = "";
  private readonly tabs: HTMLElement[];

  constructor(list: HTMLElement, onChange: () => void) {
    this.tabs = [...list.querySelectorAll("button")];
    this.tabs.forEach((tab, index) => {
      const choose = (at: number): void => {
        this.select(at).focus();
        onChange();
      };
      const keys = new Map([
        ["ArrowLeft", index - 1],
        ["ArrowRight", index + 1],
        ["Home", 0],
        ["End", -1],
      ]);
      tab.addEventListener("click", () => choose(index));
      tab.addEventListener("keydown", (event) => {
        const target = keys.get(event.key);
        if (target === undefined || event.altKey) return;
        event.preventDefault();
        choose(target);
      });
    });
    this.select(0);
  }

  private select(index: number): HTMLElement {
    const chosen = this.tabs.at(index % this.tabs.length);
    if (!chosen) throw new Error("there are no tabs");
    for (const tab of this.tabs) {
      const panel = part(`#${tab.getAttribute("aria-controls") ?? ""}`, HTMLElement);
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      panel.hidden = tab !== chosen;
      if (tab === chosen) this.current = panel.id;
    }
    return chosen;
  }
}
