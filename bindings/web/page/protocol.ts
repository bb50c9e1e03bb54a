// What the page asks of the module, and what that replies. The other side is `module/jobs.rs`.

export type Procedure = "split" | "dll" | "bdd";
export type Values = [name: string, value: boolean][];

/** An error or a warning. Lines and columns count characters, from 1. */
export interface Remark {
  cause: string;
  line: number | null;
  column: number | null;
}

export interface Answer {
  value: boolean | null;
  /** Why there is no value. */
  reason: string | null;
  engine: string | null;
  witness: Values | null;
  warnings: Remark[];
  /** What the commands of an SMT-LIB script print. */
  responses: string[];
}

export interface Step {
  rule: string;
  lines: string[];
  remark: string | null;
  depth: number;
}

export interface Explanation {
  steps: Step[];
  /** Warnings that the answer does not have. */
  caveats: Remark[];
  /** SVG whose parts are marked with their steps. */
  drawing: string;
}

export type PictureKind = "svg" | "dot" | "html";

export interface Game {
  value: boolean;
  certificate: string;
  isPlayable: boolean;
  blocks: { exists: boolean; variables: string[] }[];
}

export interface Position {
  /** The formula, unless it is too long to show. */
  start: string | null;
  turns: { values: Values; rest: string | null }[];
  /** The value of the matrix, once every variable has one. */
  result: boolean | null;
}

export interface Family {
  name: string;
  description: string;
}

/** The arguments and the reply of each job. */
export interface Jobs {
  menus: [object, { engines: string[]; families: Family[] }];
  solve: [{ engine: string }, Answer];
  explain: [{ engine: Procedure; pureLiterals: boolean }, Explanation];
  picture: [{ engine: Procedure; pureLiterals: boolean; kind: PictureKind }, string];
  strategy: [{ engine: string }, { game: Game; caveats: Remark[] }];
  play: [{ game: Game; moves: Record<string, boolean> }, Position];
  generate: [{ family: string; size: number }, string];
  measure: [
    { engine: Procedure; pureLiterals: boolean; milliseconds: number },
    { value: boolean | null; counters: Partial<Record<string, number>> },
  ];
}

/** From the page to a worker. */
export interface Order {
  module: WebAssembly.Module;
  request: { job: keyof Jobs };
  input: Uint8Array;
}

/** From a worker to the page. Each but `progress` ends the job. */
export type Message = { progress: string } | { reply: unknown } | { error: Remark };
