// Every engine in the browser against the native command, through the page's own worker.

import assert from "node:assert/strict";
import { test } from "node:test";

import type { Page } from "playwright-core";

import type { Game, Jobs, Message, Position } from "../page/protocol";
import { answerOf, assertCertifies, native, nativeAnswer, visit } from "./harness";
import { randomFormula } from "./random";

const COUNT = 300 * Number(process.env.QSPLIT_TEST_SCALE ?? 1);

type Ask = <J extends keyof Jobs>(job: J, details: Jobs[J][0], text: string) => Promise<Jobs[J][1]>;

async function workerOf(page: Page): Promise<Ask> {
  await answerOf(page);
  const solver = await page.evaluateHandle(async () => ({
    module: await WebAssembly.compileStreaming(fetch("qsplit.wasm")),
    worker: new Worker("worker.js"),
  }));
  return async (job, details, text) => {
    const message = await solver.evaluate(
      ({ module, worker }, { request, text }) =>
        new Promise<Message>((resolve, reject) => {
          setTimeout(() => reject(new Error(`no reply for ${request.job} on ${text}`)), 120_000);
          worker.onmessage = ({ data }: MessageEvent<Message>) =>
            "progress" in data || (resolve(data), true);
          worker.postMessage({ module, request, input: new TextEncoder().encode(text) });
        }),
      { request: { ...details, job }, text },
    );
    assert.ok("reply" in message, `${JSON.stringify([job, details, message])}\n${text}`);
    return message.reply as Jobs[typeof job][1];
  };
}

function playedOut(ask: Ask, game: Game, formula: string): Promise<Position> {
  const own = game.blocks.flatMap(({ exists, variables }) =>
    exists === game.value ? [] : variables,
  );
  const moves = Object.fromEntries(
    own.map((name, index) => [name, (index + formula.length) % 3 === 0]),
  );
  return ask("play", { game, moves }, formula);
}

test("random formulas get the native answers from every engine", () =>
  visit("", async (page) => {
    const ask = await workerOf(page);
    const { engines } = await ask("menus", {}, "");
    assert.ok(engines.length >= 8);
    let trues = 0;
    for (let seed = 0; seed < COUNT; seed++) {
      const formula = randomFormula(seed);
      const expected = nativeAnswer(formula) === "true";
      trues += Number(expected);
      for (const engine of engines) {
        assert.equal(
          (await ask("solve", { engine }, formula)).value,
          expected,
          `${engine}, seed ${seed}`,
        );
      }
      const engine = engines[Math.floor(seed / 6) % engines.length] ?? "";
      const { game } = await ask("strategy", { engine }, formula);
      assertCertifies(formula, game.certificate);
      if (game.isPlayable)
        assert.equal((await playedOut(ask, game, formula)).result, expected, formula);
    }
    assert.ok(trues > COUNT / 4 && trues < (3 * COUNT) / 4, `${trues} are true`);
  }));

test("a SAT solver for each of hundreds of blocks fits into the memory", () =>
  visit("", async (page) => {
    const ask = await workerOf(page);
    const blocks = Array.from({ length: 400 }, (_, index) => index);
    const prefix = blocks.map((n) => `∀p${n} ∃q${n} r${n}`).join(" ");
    const conjunct = (n: number): string =>
      `(p${n} ↔ (q${n} ↔ r${n})) ∧ (q${n} ∨ ¬r${n} ∨ p${n}) ∧ (¬q${n} ∨ r${n} ∨ ¬p${n})`;
    const formula = `${prefix} (${blocks.map(conjunct).join(" ∧ ")})`;
    assert.equal((await ask("solve", { engine: "abstraction" }, formula)).value, true);
  }));

test("auto takes its lanes in turns where the first try does not answer", () =>
  visit("", async (page) => {
    const ask = await workerOf(page);
    const engines = new Set<string | null>();
    for (const [family, size] of [
      ["kbkf", 60],
      ["equality", 60],
      ["parity", 60],
      ["completion", 20],
      ["nim", 100],
      ["random", 22],
    ] as const) {
      const formula = await ask("generate", { family, size }, "");
      assert.ok(native("generate", family, String(size)).stdout.endsWith(formula));
      const { value, engine } = await ask("solve", { engine: "auto" }, formula);
      assert.equal(String(value), nativeAnswer(formula), family);
      engines.add(engine);
    }
    assert.ok(engines.size > 1, "the first try has only one engine");
  }));
