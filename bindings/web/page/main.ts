// Joins the parts of the page: where a formula comes from, and who gets it.

import { AnswerView } from "./answer";
import { html, part } from "./dom";
import { Editor } from "./editor";
import { type Example, EXAMPLES, FIRST } from "./examples";
import { acceptFiles, editableText } from "./files";
import { link, linkedText } from "./link";
import { Failure, Solver } from "./solver";
import { Views } from "./views";
import { complaint } from "./wording";

/** The pause in typing after which the formula is solved. */
const TYPING_MILLISECONDS = 400;
const NOTHING = new Uint8Array();

const engines = part("#engine", HTMLSelectElement);
const examples = part("#examples", HTMLSelectElement);
const chooser = part("#file", HTMLInputElement);
const stop = part("#stop", HTMLButtonElement);

const solver = new Solver(showProgress);
const editor = new Editor(
  part("#editor", HTMLElement),
  part("#symbols", HTMLElement),
  edited,
  solve,
);
const answer = new AnswerView(solver, editor);
const views = new Views(solver);

/** The bytes of a file that the editor cannot hold. */
let file: Uint8Array | null = null;
let run = new AbortController();
let typing: number | undefined;

function showProgress(progress: string | null): void {
  stop.disabled = progress === null;
  part("#progress", HTMLElement).hidden = !progress;
  part("#progress span", HTMLElement).textContent = progress;
}

/** Ends all work on the formula so far. */
function abandon(): AbortSignal {
  clearTimeout(typing);
  run.abort();
  run = new AbortController();
  return run.signal;
}

function solve(): void {
  const [signal, { text }] = [abandon(), editor];
  const isLinked = link(text);
  editor.mark([], "error");
  if (!file && text.trim() === "") {
    answer.show("");
    views.clear("There is no formula yet.");
    return;
  }
  const input = file ?? new TextEncoder().encode(text);
  void answer.solve(input, engines.value, signal).then((isRead) => {
    if (!isRead) views.clear("There is nothing to show, because of the error above.");
    if (!isLinked) answer.warn("This formula is too long for the address of the page.");
  });
  views.show(input, engines.value);
}

function edited(): void {
  abandon();
  file = null;
  examples.value = "";
  answer.show("solving");
  typing = window.setTimeout(solve, TYPING_MILLISECONDS);
}

function load(text: string, title = ""): void {
  file = null;
  examples.value = title;
  editor.set(text);
  solve();
}

function loadExample([title, procedure, text]: Example): void {
  views.choose(procedure);
  load(text, title);
}

function refuse(cause: string): void {
  abandon();
  file = null;
  editor.set("");
  answer.fail(Failure.of(cause));
  views.clear("There is no formula yet.");
}

async function loadFile(chosen: File): Promise<void> {
  const buffer = await chosen.arrayBuffer().catch(() => null);
  const text = buffer && editableText(new Uint8Array(buffer));
  if (!buffer) {
    refuse(`${chosen.name} cannot be read`);
  } else if (text === null) {
    [file, examples.value] = [new Uint8Array(buffer), ""];
    editor.set(
      "",
      `${chosen.name} is solved as it is, since it is large or not plain UTF-8. Type to start anew.`,
    );
    solve();
  } else {
    load(text);
  }
}

function loadLink(): void {
  let text;
  try {
    text = linkedText();
  } catch {
    refuse("the link is damaged: what follows #f= is not percent-encoded UTF-8");
    return;
  }
  if (text === null) loadExample(FIRST);
  else load(text);
}

async function loadFamily(): Promise<void> {
  const [family, size] = [
    part("#family", HTMLSelectElement).value,
    part("#size", HTMLInputElement),
  ];
  if (!size.reportValidity()) return;
  try {
    load(await solver.ask("generate", { family, size: size.valueAsNumber }, NOTHING));
    scrollTo(0, 0);
  } catch (error) {
    part("#family-description", HTMLElement).replaceChildren(complaint(error));
  }
}

async function fillMenus(): Promise<void> {
  // If the solver cannot be loaded, the answer says so.
  const menus = await solver.ask("menus", {}, NOTHING).catch(() => null);
  if (!menus) return;
  engines.replaceChildren(...menus.engines.map((name) => html("option", {}, name)));
  views.offer(menus.families);
}

for (const [label, group] of Object.entries(EXAMPLES)) {
  examples.append(
    html("optgroup", { label }, ...group.map(([title]) => html("option", {}, title))),
  );
}
examples.addEventListener("change", () => {
  const example = Object.values(EXAMPLES)
    .flat()
    .find(([title]) => title === examples.value);
  if (example) loadExample(example);
});
engines.addEventListener("change", solve);
stop.addEventListener("click", () => solver.stopAll());
part("#solve", HTMLButtonElement).addEventListener("click", solve);
part("#open", HTMLButtonElement).addEventListener("click", () => chooser.click());
part("#load", HTMLButtonElement).addEventListener("click", () => void loadFamily());
acceptFiles(chooser, (chosen) => void loadFile(chosen));
addEventListener("hashchange", loadLink);

loadLink();
void fillMenus();
