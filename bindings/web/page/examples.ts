// The menu of examples. The page opens with the first.

import boxes from "../../../examples/boxes.dqcir";
import nine from "../../../examples/nine.smt2";
import adder from "../../../qdimacs/adder.qcir";
import drinker from "../../../qdimacs/drinker.qbf";
import nim from "../../../qdimacs/nim.qdimacs";
import triangle from "../../../qdimacs/triangle.qdimacs";
import type { Procedure } from "./protocol";

/** With the procedure that shows it best. */
export type Example = [title: string, procedure: Procedure, text: string];

export const FIRST: Example = [
  "Splitting and the case table",
  "split",
  "∃p ∀q ∃r ((p ∨ q) ∧ (q ↔ r) ∧ (p → r ∨ ¬q))",
];

export const EXAMPLES: Record<string, Example[]> = {
  "From the textbook": [
    FIRST,
    ["∃ moves last, and can copy", "split", "∀p ∃q (p ↔ q)"],
    ["∃ moves first, and cannot", "split", "∃q ∀p (p ↔ q)"],
    ["The pure-literal lemma", "split", "∃p ∀q ∃r ((p ∨ q) ∧ (q ∨ ¬r) ∧ (p → ¬r))"],
    ["DLL and universal reduction", "dll", "∃p ∀q ∃r ((p ∨ q) ∧ (¬p ∨ q ∨ r) ∧ (¬q ∨ ¬r))"],
    ["Elimination on a BDD", "bdd", "∃p ∀q ∃r ((p → q ∨ r) ∧ (¬q ∨ ¬r) ∧ (p ∨ q))"],
    ["No quantifiers: is it satisfiable?", "split", "¬((p → q) ∧ (q → r) → (p → r))"],
    ["Quantifiers inside: the drinker paradox", "split", drinker],
  ],
  "Other problems and formats": [
    ["A game of Nim (QDIMACS)", "dll", nim],
    ["Painting a triangle (QDIMACS)", "dll", triangle],
    ["Negating a number (QCIR)", "bdd", adder],
    ["Two black boxes (DQBF)", "split", boxes],
    [
      "Copying a bit (QAIGER)",
      "bdd",
      "aag 5 2 0 1 3\n2\n4\n10\n6 2 5\n8 3 4\n10 7 9\ni0 1 p\ni1 2 q\n",
    ],
    ["Finding a constant (SMT-LIB)", "bdd", nine],
  ],
};
