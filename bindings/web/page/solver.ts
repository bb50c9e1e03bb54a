// Gives each job a worker, so that the page never waits. A job is stopped by ending its worker.

import type { Jobs, Message, Order, Remark } from "./protocol";

const MOST_IDLE_WORKERS = 2;

/** A job has ended without a reply. */
export class Failure extends Error {
  constructor(readonly remark: Remark) {
    super(remark.cause);
  }

  static of(cause: string): Failure {
    return new Failure({ cause, line: null, column: null });
  }
}

/** The user has stopped a job. */
export class Stopped extends Error {}

async function compile(): Promise<WebAssembly.Module> {
  try {
    const response = await fetch("qsplit.wasm");
    if (!response.ok) throw new Error(`status ${response.status}`);
    // Compiling while it arrives needs the right type, which not every server gives.
    return await (response.headers.get("Content-Type") === "application/wasm"
      ? WebAssembly.compileStreaming(response)
      : WebAssembly.compile(await response.arrayBuffer()));
  } catch (error) {
    const hint = location.protocol === "file:" ? "; this page needs a web server" : "";
    throw Failure.of(`the solver could not be loaded (${String(error)})${hint}`);
  }
}

export class Solver {
  private readonly module = compile();
  private readonly idle: Worker[] = [];
  /** For each job at work, what stops it. */
  private readonly jobs = new Set<() => void>();

  /** `report` gets the progress of the jobs, and `null` when none is left. */
  constructor(private readonly report: (progress: string | null) => void) {}

  /** Fails with a `Failure` or as `Stopped`. Once `signal` is aborted, it never ends. */
  ask<J extends keyof Jobs>(
    job: J,
    details: Jobs[J][0],
    input: Uint8Array,
    signal?: AbortSignal,
  ): Promise<Jobs[J][1]> {
    return new Promise((resolve, reject) => {
      if (signal?.aborted) return;
      let worker: Worker | undefined;
      const end = (isReusable: boolean): void => {
        if (worker) worker.onmessage = worker.onerror = null;
        if (worker && isReusable && this.idle.length < MOST_IDLE_WORKERS) this.idle.push(worker);
        else worker?.terminate();
        signal?.removeEventListener("abort", abandon);
        this.jobs.delete(stop);
        if (this.jobs.size === 0) this.report(null);
      };
      const fail = (error: Error): void => {
        end(false);
        reject(error);
      };
      const abandon = (): void => end(false);
      const stop = (): void => fail(new Stopped());
      const receive = ({ data }: MessageEvent<Message>): void => {
        if ("progress" in data) {
          this.report(data.progress);
          return;
        }
        end(true);
        if ("error" in data) reject(new Failure(data.error));
        else resolve(data.reply as Jobs[J][1]);
      };
      const start = (module: WebAssembly.Module): void => {
        if (!this.jobs.has(stop)) return;
        worker = this.idle.pop() ?? new Worker("worker.js");
        worker.onmessage = receive;
        worker.onerror = () => fail(Failure.of("the solver could not be started"));
        worker.postMessage({ module, request: { ...details, job }, input } satisfies Order);
      };
      if (this.jobs.size === 0) this.report("");
      this.jobs.add(stop);
      signal?.addEventListener("abort", abandon);
      this.module.then(start).catch(fail);
    });
  }

  stopAll(): void {
    for (const stop of [...this.jobs]) stop();
  }
}
