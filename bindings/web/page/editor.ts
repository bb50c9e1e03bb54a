// The text of the formula, with its errors marked in place.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Compartment, Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";

import { button } from "./dom";
import type { Remark } from "./protocol";

const SYMBOLS = {
  "∀": "for all",
  "∃": "exists",
  "¬": "not",
  "∧": "and",
  "∨": "or",
  "→": "implies",
  "↔": "if and only if",
};
const INVITATION = "Type a formula, such as: forall p. exists q. p <-> q";

export class Editor {
  private readonly view: EditorView;
  private readonly note = new Compartment();

  constructor(parent: HTMLElement, symbols: HTMLElement, onEdit: () => void, onSolve: () => void) {
    const solve = (): boolean => (onSolve(), true);
    const extensions = [
      history(),
      lineNumbers(),
      keymap.of([{ key: "Mod-Enter", run: solve }, ...defaultKeymap, ...historyKeymap]),
      this.note.of(placeholder(INVITATION)),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Formula" }),
      EditorView.updateListener.of(({ transactions }) => {
        if (transactions.some((it) => it.docChanged && !it.annotation(Transaction.remote)))
          onEdit();
      }),
    ];
    this.view = new EditorView({ parent, extensions });
    for (const [symbol, name] of Object.entries(SYMBOLS)) {
      const key = button(symbol, () => this.insert(symbol));
      key.title = key.ariaLabel = name;
      symbols.append(key);
    }
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** This is no edit, though it can be undone. `note` shows while there is no text. */
  set(text: string, note = INVITATION): void {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      effects: this.note.reconfigure(placeholder(note)),
      annotations: Transaction.remote.of(true),
      scrollIntoView: true,
    });
  }

  mark(remarks: Remark[], severity: Diagnostic["severity"]): void {
    const { doc } = this.view.state;
    const marks = remarks.flatMap(({ cause, line, column }): Diagnostic[] => {
      if (line === null || line > doc.lines) return [];
      const { from: start, text } = doc.line(line);
      // A column counts characters, and the editor counts UTF-16 units.
      let at = 0;
      for (let left = (column ?? 1) - 1; left > 0 && at < text.length; left--) {
        at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
      }
      const token = /^([\p{L}\p{N}_]+|.)/u.exec(text.slice(at, at + 100))?.[0] ?? "";
      return [{ from: start + at, to: start + at + token.length, severity, message: cause }];
    });
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  private insert(symbol: string): void {
    this.view.dispatch(this.view.state.replaceSelection(symbol), { scrollIntoView: true });
    this.view.focus();
  }
}
