// Runs each job in a new instance of the module, so that no job's memory or trap outlives it.

import type { Message, Order } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  run: (requestBytes: number, inputBytes: number) => void;
}

/** An allocation that fails ends in a trap, and a panic does so after its message. */
function causeOf(trap: unknown, panic: string | undefined): string {
  if (panic !== undefined) return `qsplit has failed, which is a bug: ${panic}`;
  const isTooDeep = /stack|recursion|out of bounds/i.test(String(trap));
  const fault = isTooDeep ? "is nested too deeply" : "needs too much memory";
  return `the formula ${fault} for a browser; try the qsplit command`;
}

async function work({ module, request, input }: Order): Promise<void> {
  const json = new TextEncoder().encode(JSON.stringify(request));
  const parts = [json, input];
  let panic: string | undefined;
  // Addresses arrive as signed numbers.
  const bytes = (start: number, length: number): Uint8Array =>
    new Uint8Array(exports.memory.buffer, start >>> 0, length >>> 0);
  const host = {
    read(start: number, length: number): void {
      bytes(start, length).set(parts.shift() ?? []);
    },
    write(start: number, length: number): void {
      const text = new TextDecoder().decode(bytes(start, length));
      const message = JSON.parse(text) as Message | { panic: string };
      if ("panic" in message) panic = message.panic;
      else postMessage(message);
    },
  };
  const imports = { host, performance: { now: (): number => performance.now() } };
  let exports: Exports;
  try {
    exports = (await WebAssembly.instantiate(module, imports)).exports as unknown as Exports;
    exports.run(json.length, input.length);
  } catch (trap) {
    const error = { cause: causeOf(trap, panic), line: null, column: null };
    postMessage({ error } satisfies Message);
  }
}

addEventListener("message", (event: MessageEvent<Order>) => void work(event.data));
