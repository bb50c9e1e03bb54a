"use strict";
const steps = [...document.querySelectorAll(".step")];
const drawn = [...document.querySelectorAll("svg [data-section]")];
let current = 0;

// The outermost folded subtree that hides `step`, if any. A heading shows while its own is folded.
function foldAround(step) {
  let fold = null;
  const start = step.matches("summary") ? step.parentElement.parentElement : step;
  for (let at = start; at; at = at.parentElement) {
    if (at.matches("details:not([open])")) fold = at;
  }
  return fold;
}

function select(index) {
  current = index;
  const step = steps[current];
  document.querySelectorAll(".current").forEach((element) => element.classList.remove("current"));
  const nodes = drawn.filter((g) => g.matches(".node") && g.dataset.section === step.dataset.section);
  [step, ...nodes].forEach((element) => element.classList.add("current"));
  step.scrollIntoView({ block: "nearest" });
  nodes[0]?.scrollIntoView({ block: "nearest", inline: "center" });
  document.getElementById("progress").textContent = `step ${current + 1} of ${steps.length}`;
}

// Goes to the nearest step from `index` on, in `direction`, that is not folded away.
function seek(index, direction) {
  while (steps[index] && foldAround(steps[index])) index += direction;
  if (steps[index]) select(index);
}

function showFolds() {
  const hidden = new Set([...document.querySelectorAll("summary")].filter(foldAround).map((s) => s.dataset.section));
  drawn.forEach((g) => g.classList.toggle("folded", hidden.has(g.dataset.section)));
  const fold = foldAround(steps[current]);
  if (fold) select(steps.indexOf(fold.firstElementChild));
}

function toggleFold() {
  steps[current].closest("details")?.toggleAttribute("open");
  showFolds();
}

const next = () => seek(current + 1, 1);
const back = () => seek(current - 1, -1);
const keys = new Map(Object.entries({
  ArrowRight: next, j: next, ArrowLeft: back, k: back, f: toggleFold, F: toggleFold,
  Home: () => seek(0, 1), End: () => seek(steps.length - 1, -1),
}));

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || !keys.has(event.key)) return;
  event.preventDefault();
  keys.get(event.key)();
});
document.addEventListener("toggle", (event) => {
  // Every subtree reports once, on loading, that it is open.
  if (!event.target.open || document.querySelector(".folded")) showFolds();
}, true);
document.getElementById("next").addEventListener("click", next);
document.getElementById("back").addEventListener("click", back);
steps.forEach((step, index) => step.addEventListener("click", () => select(index)));
drawn.forEach((g) => g.addEventListener("click", () => {
  seek(steps.findIndex((step) => step.dataset.section === g.dataset.section), -1);
}));

// A wide drawing shrinks to fit for as long as it stays readable, and scrolls beyond that.
const drawing = document.querySelector("svg");
drawing.style.cssText = `height: auto; max-width: max(100%, ${0.7 * drawing.width.baseVal.value}px)`;
select(0);
