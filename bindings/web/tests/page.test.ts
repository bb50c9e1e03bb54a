// The page, as a user drives it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import type { Locator, Page } from "playwright-core";

import {
  answerOf,
  assertCertifies,
  buttonOf,
  downloadBy,
  linkTo,
  native,
  nativeAnswer,
  saved,
  site,
  type,
  visit,
} from "./harness";

const COPY = "∀p ∃q ((p ↔ q) ∧ (q ∨ ¬p))";
const PHONE = { viewport: { width: 360, height: 740 } };

function linked(page: Page): Promise<string> {
  return page.evaluate(() => decodeURIComponent(location.hash.slice("#f=".length)));
}

function open(page: Page, name: string): Promise<void> {
  return page.getByRole("tab", { name }).click();
}

/** Steps from the start to the end, and gives the rule and the number of drawn pieces at each step. */
async function walk(stepper: Locator): Promise<{ rules: string[]; pieces: number[] }> {
  const [rules, pieces] = [[] as string[], [] as number[]];
  await buttonOf(stepper, "First").click();
  for (;;) {
    assert.match(await stepper.locator(".rule").innerText(), /^answer: |\.$/);
    rules.push(await stepper.locator(".rule strong").innerText());
    pieces.push(await stepper.locator(".drawing text:visible").count());
    if (await buttonOf(stepper, "Next").isDisabled()) return { rules, pieces };
    await buttonOf(stepper, "Next").click();
  }
}

/** Plays to the end, with each move's first variable set. */
async function playOut(page: Page): Promise<string> {
  await open(page, "Play");
  for (await answerOf(page); await page.locator("#play fieldset").count(); await answerOf(page)) {
    await page.locator("#play .switches button").first().click();
    await buttonOf(page, "Play this move").click();
  }
  return page.locator("#play").innerText();
}

test("the site is small, and has its licences", () => {
  const bytes = [...site.values()].reduce((sum, file) => sum + gzipSync(file).length, 0);
  assert.ok(bytes < 1_500_000, `${bytes} bytes`);
  assert.match(String(site.get("licences.txt")), /==== @codemirror\/view\n[^]*==== batsat: MIT/);
});

test("each example has the native answer, its steps, a game and a certificate", () =>
  visit("", async (page) => {
    const titles = await page.locator("#examples optgroup option").allTextContents();
    assert.ok(titles.length >= 12);
    for (const title of titles) {
      await open(page, "Steps");
      await page.selectOption("#examples", title);
      const [answer, formula] = [await answerOf(page), await linked(page)];
      assert.equal(answer, nativeAnswer(formula), title);
      assert.equal(await page.innerText("#run .rule strong"), "answer", title);
      assert.ok((await page.innerText("#run li[aria-current]")).startsWith(answer), title);
      assertCertifies(formula, await downloadBy(page, page.locator("#certificate")));
      const ending = title.includes("DQBF") ? "no strategy to play" : `It comes out ${answer}`;
      assert.ok((await playOut(page)).includes(ending), title);
    }
  }));

test("a link opens solved and drawn, and follows the editor", () =>
  visit(linkTo("% 100% & more\nexists p. forall q. p | q"), async (page) => {
    assert.equal(await answerOf(page), "true");
    assert.match(await page.innerText("#move"), /∃ wins with p\s=\s1/);
    assert.ok(await page.locator("#run .node").first().isVisible());
    await type(page, "p ");
    await buttonOf(page, "and").click();
    await buttonOf(page, "not").click();
    await page.keyboard.type("p");
    assert.deepEqual([await answerOf(page), await linked(page)], ["false", "p ∧¬p"]);
    await page.reload();
    assert.equal(await answerOf(page), "false");
    await page.evaluate((hash) => (location.hash = hash), linkTo(COPY));
    await page.locator("#answer[data-state=true]").waitFor();
  }));

test("a damaged link is refused", () =>
  visit("#f=p%E2%88", async (page) => {
    assert.equal(await answerOf(page), "error");
    assert.match(await page.innerText("#details"), /the link is damaged/);
  }));

test("each step names its rule, and the drawing grows", () =>
  visit(linkTo(COPY), async (page) => {
    const rulesOf = async (procedure: string): Promise<string> => {
      await page.getByRole("radio", { name: procedure }).check();
      await answerOf(page);
      const { rules, pieces } = await walk(page.locator("#run"));
      assert.deepEqual(
        pieces,
        pieces.toSorted((a, b) => a - b),
      );
      assert.equal(new Set(pieces).size, pieces.length - 1, "every step but the answer draws");
      return rules.join(", ");
    };
    const branch = "branch, simplification, pure-literal lemma";
    assert.equal(
      await rulesOf("Splitting"),
      `start, splitting, ${branch}, simplification, case table, ${branch}, simplification, return, answer`,
    );
    assert.match(
      await rulesOf("DLL"),
      /^start, splitting, branch, unit propagation, .*no clause left/,
    );
    assert.equal(await rulesOf("BDD elimination"), "start, ex_elim, dual of ex_elim, answer");
    await rulesOf("Splitting");
    await page.uncheck("#pure");
    assert.doesNotMatch(await rulesOf("Splitting"), /pure/);

    await buttonOf(page, "Back").click();
    assert.equal(
      await page.locator("#run .unsettled").count(),
      1,
      "only the root has no value yet",
    );
    assert.equal(
      await page.locator("#run li:visible").count(),
      (await page.locator("#run li").count()) - 1,
    );
  }));

test("the pictures are those of the command", () =>
  visit(linkTo(COPY), async (page) => {
    await answerOf(page);
    for (const kind of ["svg", "dot", "html"]) {
      const path = saved(`picture.${kind}`, "");
      native("explain", "--picture", path, "-e", COPY);
      assert.equal(
        await downloadBy(page, buttonOf(page, kind.toUpperCase())),
        readFileSync(path, "utf8"),
      );
    }
  }));

test("splitting stands beside elimination, and a family is plotted", () =>
  visit(linkTo(COPY), async (page) => {
    await open(page, "Splitting beside elimination");
    await page.locator("#growth[aria-busy=false]").waitFor();
    assert.ok((await walk(page.locator("#splitting"))).rules.includes("case table"));
    assert.ok((await walk(page.locator("#elimination"))).rules.includes("ex_elim"));
    await page.getByText("The numbers").click();
    const [size, splits] = await page.locator("#growth tr").nth(2).locator("td").allTextContents();
    assert.deepEqual([size, splits], ["4", "15"], "parity takes 2ᴺ − 1 splits");
    const points = (name: string): Promise<number> =>
      page.locator(`#growth .curve.${name} text`).count();
    assert.ok((await points("split")) < (await points("bdd")));

    await page.selectOption("#family", "nim");
    await buttonOf(page, "Put it in the editor").click();
    await page.locator("#move").waitFor();
    assert.equal(await linked(page), native("generate", "nim", "4").stdout.replace(/^c.*\n/gm, ""));
  }));

test("a view that was stopped starts anew when it is opened again", () =>
  visit(linkTo(COPY), async (page) => {
    await answerOf(page);
    // In one turn of the page, so that no job can end before Stop.
    await page.getByRole("tab", { name: "Splitting beside elimination" }).evaluate((tab) => {
      (tab as HTMLElement).click();
      document.querySelector<HTMLElement>("#stop")?.click();
    });
    await page.locator("#growth", { hasText: "Stopped" }).waitFor();
    assert.match(await page.innerText("#splitting"), /Stopped/);
    await open(page, "Play");
    await open(page, "Splitting beside elimination");
    await page.getByText("The numbers").waitFor();
    assert.ok((await walk(page.locator("#splitting"))).rules.includes("case table"));
  }));

test("the strategy answers each move, and a move can be taken back", () =>
  visit(linkTo("∀a ∃b ∀c ∃d ((a ↔ b) ∧ (d ↔ ¬c))"), async (page) => {
    const moves = async (): Promise<string> => {
      await answerOf(page);
      const values = await page.locator("#play li code:not(.rest)").allTextContents();
      return values.join(" ").replaceAll("\u00a0", "");
    };
    assert.match(await playOut(page), /It comes out true, so ∃ wins/);
    assert.equal(await moves(), "a=1 b=1 c=1 d=0");
    await buttonOf(page, "Take back").click();
    assert.equal(await moves(), "a=1 b=1");
    await buttonOf(page, "Play this move").click();
    assert.equal(await moves(), "a=1 b=1 c=0 d=1");
    await buttonOf(page, "Start again").click();
    assert.equal(await moves(), "");
  }));

test("an error is marked in place, until it is mended", () =>
  visit(linkTo("% 😀\nforall 𝑝. 𝑝 & ) q"), async (page) => {
    assert.equal(await answerOf(page), "error");
    assert.match(await page.innerText("#details"), /^Line 2, column 15: /);
    assert.equal(await page.innerText(".cm-lintRange-error"), ")");
    assert.equal(await page.locator(".stepper").count(), 0);
    await type(page, "(declare-const p Bool)\n(assert (and p q))\n(check-sat)");
    assert.equal(await answerOf(page), "error");
    assert.equal(await page.innerText(".cm-lintRange-error"), "q");
    await type(page, COPY);
    assert.equal(await answerOf(page), "true");
    assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
  }));

test("the views warn if a script has asked about another formula than they show", () =>
  visit(
    linkTo("(declare-const p Bool) (assert p) (check-sat-assuming ((not p)))"),
    async (page) => {
      assert.equal(await answerOf(page), "false");
      assert.match(await page.innerText("#run .warning"), /asks about another formula/);
      assert.match(await playOut(page), /asks about another formula[^]*comes out true/);
    },
  ));

test("a hard formula shows progress, and Stop ends it", () =>
  visit(linkTo(native("generate", "random", "400").stdout), async (page) => {
    await page.selectOption("#engine", "dll");
    await page.locator("#progress", { hasText: /\d s, \d+ MB/ }).waitFor();
    await buttonOf(page, "Stop").click();
    assert.equal(await answerOf(page), "unknown");
    assert.match(await page.innerText("#details"), /Stopped/);
    await type(page, COPY);
    assert.equal(await answerOf(page), "true");
  }));

test("a deep formula is solved or refused, and the page goes on", () =>
  visit("", async (page) => {
    const nested = (opening: string): string => `${opening.repeat(100_000)}p${")".repeat(100_000)}`;
    await page.setInputFiles("#file", saved("deep.qbf", `∀p ${nested("¬(")}`));
    await page.locator("#answer[data-state=false]").waitFor();
    const script = `(declare-const p Bool) (assert ${nested("(not ")}) (check-sat)`;
    await page.setInputFiles("#file", saved("deep.smt2", script));
    await page.locator("#answer[data-state=error]").waitFor();
    assert.match(await page.innerText("#details"), /nested too deeply/);
    await type(page, COPY);
    assert.equal(await answerOf(page), "true");
  }));

test("a dropped file takes the place of the text, and may be compressed", () =>
  visit("", async (page) => {
    const drop = async (bytes: Buffer, expected: string): Promise<void> => {
      const dataTransfer = await page.evaluateHandle(
        (numbers) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([new Uint8Array(numbers)], "<b>file</b>"));
          return transfer;
        },
        [...bytes],
      );
      await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
      await page.locator(`#answer[data-state=${expected}]`).waitFor();
    };
    await drop(Buffer.from("p cnf 1 2\r\n1 0\r\n-1 0\r\n"), "false");
    assert.equal(await linked(page), "p cnf 1 2\n1 0\n-1 0\n");
    await drop(gzipSync(COPY), "true");
    assert.match(await page.innerText("#editor"), /<b>file<\/b> is solved as it is/);
    assert.equal(await linked(page), "");
  }));

test("markup in names stays text in every view", async () => {
  const [x, y] = ['<img src=x onerror=alert(1)>&amp;"', "</text><script>alert(2)</script>"];
  const script = `(declare-const |${x}| Bool) (assert (forall ((|${y}| Bool)) (or |${x}| |${y}|))) (check-sat)`;
  const [a, b] = ["<i>a</i>", "<u>&lt"];
  const circuit = `#QCIR-G14\nexists(${a})\nforall(${b})\noutput(g)\ng = or(${a}, ${b})\n`;
  for (const [formula, first, second] of [
    [script, x, y],
    [circuit, a, b],
  ] as const) {
    await visit(linkTo(formula), async (page) => {
      const assertText = async (selector: string, name: string): Promise<void> => {
        await answerOf(page);
        assert.ok((await page.textContent(selector))?.includes(name), selector);
        assert.equal(
          await page.locator("body :is(i, u, script, img:not(.cm-widgetBuffer))").count(),
          0,
        );
      };
      await assertText("#details", first);
      await assertText("#run .lines", second);
      await open(page, "Splitting beside elimination");
      await assertText("#elimination .drawing", second);
      assert.match(await playOut(page), /It comes out true/);
      await assertText("#play ol", second);
    });
  }
});

test("the keyboard reaches every view", () =>
  visit(linkTo(COPY), async (page) => {
    const tabTo = async (target: Locator): Promise<void> => {
      await answerOf(page);
      for (
        let presses = 0;
        !(await target.evaluate((it) => it === document.activeElement));
        presses++
      ) {
        assert.ok(presses < 40);
        await page.keyboard.press("Tab");
      }
    };
    await tabTo(buttonOf(page, "Back"));
    for (const key of ["Home", "ArrowRight", "ArrowRight", "Enter"]) await page.keyboard.press(key);
    assert.match(await page.innerText("#run .place"), /^Step 2 of/);
    await page.reload();
    await tabTo(page.getByRole("tab", { name: "Steps" }));
    await page.keyboard.press("ArrowLeft");
    await tabTo(buttonOf(page, "Play this move"));
    await page.keyboard.press("Enter");
    await page.locator("#ending").waitFor();
  }));

test("every view fits a phone, in light and dark", async () => {
  const papers = new Set<string>();
  for (const colorScheme of ["light", "dark"] as const) {
    const look = async (page: Page): Promise<void> => {
      for (const view of ["Steps", "Play", "Splitting beside elimination"]) {
        await open(page, view);
        await answerOf(page);
        assert.equal(
          await page.evaluate(() => document.documentElement.scrollWidth),
          PHONE.viewport.width,
        );
      }
      papers.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
    };
    await visit("", look, { ...PHONE, colorScheme });
  }
  assert.equal(papers.size, 2);
});
