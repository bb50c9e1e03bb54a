// How moves, faults and rules are put into words.

import { html } from "./dom";
import type { Remark, Values } from "./protocol";
import { Failure, Stopped } from "./solver";

const MOST_VALUES = 500;

export function player(exists: boolean): string {
  return exists ? "∃" : "∀";
}

/** A bare `1 = 0` would read as nonsense. */
export function valued(name: string, value: boolean): string {
  return `${/^\d+$/.test(name) ? "variable\u00a0" : ""}${name}\u00a0=\u00a0${+value}`;
}

export function assignment(values: Values): HTMLElement {
  const shown = values.slice(0, MOST_VALUES).map(([name, value]) => valued(name, value));
  const more = values.length - shown.length;
  return html("code", {}, shown.join(", ") + (more > 0 ? `, and ${more} more` : ""));
}

function placed({ cause, line, column }: Remark): string {
  return line === null ? cause : `Line ${line}, column ${column ?? 1}: ${cause}`;
}

export function warningsOf(remarks: Remark[]): HTMLElement[] {
  return remarks.map((it) => html("p", { class: "warning" }, placed(it)));
}

/** Says why a job has no reply. Any other error is a bug, and goes on. */
export function complaint(error: unknown): HTMLElement {
  if (error instanceof Stopped)
    return html("p", { class: "hint" }, "Stopped. Press Solve to start again.");
  if (error instanceof Failure) return html("p", { class: "fault" }, placed(error.remark));
  throw error;
}

/** What each rule of a step says. */
export const RULES: Partial<Record<string, string>> = {
  start: "This is the formula as the procedure takes it.",
  simplification: "⊤ and ⊥ are removed, by the equivalences under the formula.",
  "pure-literal lemma":
    "The variable occurs with one polarity only, so its player's best value is known without a split.",
  "unit propagation": "A literal stands alone, so its variable needs no split.",
  tautology: "A clause with a literal and its negation is always true.",
  "universal reduction":
    "∀ would make this literal false, and no ∃ literal of the clause is chosen after it.",
  "no clause left": "Every clause is satisfied, so this branch is true.",
  "empty clause": "A clause has lost all its literals, so this branch is false.",
  splitting: "A variable of the outermost block gets one value, and if need be the other.",
  "universal expansion":
    "Both values are taken at once, and each ∃ variable that sees this one is copied.",
  branch: "The variable is replaced by its value.",
  "independent parts": "The operands share no variable, so each is decided alone.",
  return: "This branch is finished, and hands its value back.",
  "case table":
    "∃ needs one branch that is true, and ∀ one that is false. Then the other is skipped.",
  ex_elim: "Each node on a variable of the block gives way to the disjunction of its two children.",
  "dual of ex_elim":
    "Each node on a variable of the block gives way to the conjunction of its two children.",
  cut: "The run is too long to show in full. The command qsplit explain --limit shows more.",
};
