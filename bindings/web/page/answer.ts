// The answer, with the winning move, or with why there is none.

import { download, html, part } from "./dom";
import type { Editor } from "./editor";
import type { Answer } from "./protocol";
import { Failure, type Solver } from "./solver";
import { assignment, complaint, player, warningsOf } from "./wording";

const MOST_RESPONSE_CHARACTERS = 20_000;

type State = "" | "solving" | "true" | "false" | "unknown" | "error";

export class AnswerView {
  private readonly answer = part("#answer", HTMLOutputElement);
  private readonly details = part("#details", HTMLElement);
  private readonly certificate = part("#certificate", HTMLButtonElement);

  constructor(
    private readonly solver: Solver,
    private readonly editor: Editor,
  ) {}

  /** Returns false if the formula cannot be read. */
  async solve(input: Uint8Array, engine: string, signal: AbortSignal): Promise<boolean> {
    this.show("solving");
    try {
      const answer = await this.solver.ask("solve", { engine }, input, signal);
      const state = answer.value === null ? "unknown" : answer.value ? "true" : "false";
      this.show(state, ...detailsOf(answer));
      this.editor.mark(answer.warnings, "warning");
      this.certificate.onclick = () => void this.certify(input, engine, signal);
      return true;
    } catch (error) {
      this.fail(error);
      return !(error instanceof Failure);
    }
  }

  fail(error: unknown): void {
    this.show(error instanceof Failure ? "error" : "unknown", complaint(error));
    this.editor.mark(error instanceof Failure ? [error.remark] : [], "error");
  }

  show(state: State, ...details: Node[]): void {
    this.answer.textContent = state === "solving" ? "solving…" : state;
    this.answer.dataset.state = state;
    this.details.replaceChildren(...details);
    this.certificate.hidden = state !== "true" && state !== "false";
  }

  warn(text: string): void {
    this.details.append(html("p", { class: "warning" }, text));
  }

  private async certify(input: Uint8Array, engine: string, signal: AbortSignal): Promise<void> {
    try {
      const { game, caveats } = await this.solver.ask("strategy", { engine }, input, signal);
      download(game.isPlayable ? "certificate.aag" : "certificate.txt", game.certificate);
      this.details.append(...warningsOf(caveats));
    } catch (error) {
      this.details.append(complaint(error));
    }
  }
}

function detailsOf({ value, reason, engine, witness, warnings, responses }: Answer): Node[] {
  const details: Node[] = warningsOf(warnings);
  if (value === null) {
    details.unshift(html("p", {}, `There is no answer: ${reason ?? ""}.`));
  } else if (responses.length > 0) {
    const text = responses.join("\n");
    const shown = text.slice(0, MOST_RESPONSE_CHARACTERS);
    details.unshift(html("pre", { id: "responses" }, shown, shown === text ? "" : "…"));
  } else if (witness?.length) {
    details.unshift(html("p", { id: "move" }, `${player(value)} wins with `, assignment(witness)));
  } else {
    details.unshift(html("p", {}, `${player(value)} wins, whatever ${player(!value)} plays.`));
  }
  if (engine) details.push(html("p", { class: "hint" }, `Decided by the engine ${engine}.`));
  return details;
}
