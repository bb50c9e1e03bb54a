// The user plays the loser's side against the winner's strategy, one block at a time.

import { button, html } from "./dom";
import type { Game, Position, Values } from "./protocol";
import type { Solver } from "./solver";
import { assignment, complaint, player, valued, warningsOf } from "./wording";

/** The other variables of a larger block are played as 0. */
const MOST_SWITCHES = 1000;

export class Match {
  private caveats: HTMLElement[] = [];

  constructor(
    private readonly element: HTMLElement,
    private readonly solver: Solver,
    private readonly input: Uint8Array,
    private readonly signal: AbortSignal,
  ) {}

  async start(engine: string): Promise<void> {
    const { game, caveats } = await this.solver.ask(
      "strategy",
      { engine },
      this.input,
      this.signal,
    );
    this.caveats = warningsOf(caveats);
    if (game.isPlayable) {
      this.show(game, [], await this.positionAfter(game, []));
      return;
    }
    const text =
      "With dependency quantifiers, ∀ has no strategy to play. The certificate lists moves " +
      "that ∃ cannot answer all at once.";
    this.element.replaceChildren(html("p", {}, text));
  }

  private positionAfter(game: Game, moves: Values[]): Promise<Position> {
    const details = { game, moves: Object.fromEntries(moves.flat()) };
    return this.solver.ask("play", details, this.input, this.signal);
  }

  private async goTo(game: Game, moves: Values[]): Promise<void> {
    try {
      const position = await this.positionAfter(game, moves);
      this.show(game, moves, position);
      this.element.querySelector<HTMLElement>("button:enabled")?.focus();
    } catch (error) {
      this.element.append(complaint(error));
    }
  }

  /** `moves` are those of the user so far. */
  private show(game: Game, moves: Values[], { start, turns, result }: Position): void {
    const [winner, loser] = [player(game.value), player(!game.value)];
    const formula = (text: string | null): Node | string =>
      text === null ? "" : html("code", { class: "rest" }, text);
    const history = turns.map(({ values, rest }, index) => {
      const who =
        game.blocks[index]?.exists === game.value
          ? `qsplit (${winner}) plays `
          : `You (${loser}) play `;
      return html("li", {}, who, assignment(values), formula(rest));
    });
    const back = button("Take back", () => void this.goTo(game, moves.slice(0, -1)));
    const again = button("Start again", () => void this.goTo(game, []));
    back.disabled = again.disabled = moves.length === 0;
    const rules =
      `The formula is ${String(game.value)}, so ${winner} has a winning strategy, which qsplit follows. ` +
      `You are ${loser}, and would win if the formula came out ${String(!game.value)}.`;
    this.element.replaceChildren(
      ...this.caveats,
      html("p", {}, rules),
      formula(start),
      html("ol", { "aria-label": "Moves" }, ...history),
      result === null
        ? this.chooser(game, moves, game.blocks[turns.length]?.variables ?? [])
        : html(
            "p",
            { id: "ending", role: "status" },
            `It comes out ${String(result)}, so ${player(result)} wins.`,
          ),
      html("div", { class: "bar" }, back, again),
    );
  }

  private chooser(game: Game, moves: Values[], variables: string[]): HTMLElement {
    const values: Values = variables.map((name) => [name, false]);
    const switches = values.slice(0, MOST_SWITCHES).map((entry) => {
      const set = (value: boolean): void => {
        entry[1] = value;
        key.textContent = valued(...entry);
        key.ariaPressed = String(value);
      };
      const key = button("", () => set(!entry[1]));
      set(false);
      return key;
    });
    const hidden = values.length - switches.length;
    const hint = `Press a variable to change its value.${hidden > 0 ? ` The other ${hidden} stay 0.` : ""}`;
    const play = button("Play this move", () => void this.goTo(game, [...moves, values]));
    return html(
      "fieldset",
      {},
      html("legend", {}, "Your move"),
      html("div", { class: "bar switches" }, ...switches),
      html("div", { class: "bar" }, play, html("span", { class: "hint" }, hint)),
    );
  }
}
