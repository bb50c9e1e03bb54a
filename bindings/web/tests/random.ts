// Seeded random formulas in four formats.

const CONNECTIVES = ["∧", "∧", "∨", "∨", "→", "↔"];
const OPERATORS = ["bvadd", "bvsub", "bvmul", "bvand", "bvor", "bvxor", "bvlshr", "bvudiv"];

class Random {
  constructor(private state: number) {}

  /** By Lehmer's generator. */
  between(least: number, most: number): number {
    this.state = (this.state * 48_271) % 0x7fff_ffff;
    return least + ((this.state >> 8) % (most - least + 1));
  }

  of(choices: string[]): string {
    return choices[this.between(0, choices.length - 1)] ?? "";
  }

  literal(most: number, least = 1): string {
    return `${this.of(["", "-"])}${this.between(least, most)}`;
  }
}

function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** Alternating blocks that end with ∃, and the number of their variables. */
function prefix(
  random: Random,
  mostBlocks = 5,
): [{ exists: boolean; variables: number[] }[], number] {
  const count = random.between(2, mostBlocks);
  let last = 0;
  const variables = (): number[] => times(random.between(2, 4), () => ++last);
  return [
    times(count, (index) => ({ exists: (count - index) % 2 === 1, variables: variables() })),
    last,
  ];
}

function clauses(random: Random, isDependent: boolean): string {
  // The textbook engines copy each variable of a DQBF for the universal ones that it sees.
  const [blocks, count] = prefix(random, isDependent ? 3 : 5);
  const of = (exists: boolean): number[] =>
    blocks.flatMap((it) => (it.exists === exists ? it.variables : []));
  const seen = (): string =>
    of(false)
      .filter(() => random.between(0, 1))
      .join(" ");
  const lines = isDependent
    ? [`a ${of(false).join(" ")}`, ...of(true).map((variable) => `d ${variable} ${seen()}`)]
    : blocks.map(({ exists, variables }) => `${exists ? "e" : "a"} ${variables.join(" ")}`);
  const own = (): string => random.of(["", "-"]) + random.of(of(true).map(String));
  const matrix = times(
    random.between(count, 3 * count),
    () => `${own()} ${own()} ${random.literal(count)} ${random.literal(count)}`,
  );
  return `p cnf ${count} ${matrix.length}\n${[...lines, ...matrix].map((line) => `${line} 0\n`).join("")}`;
}

function circuit(random: Random): string {
  const [blocks, count] = prefix(random);
  const lines = blocks.map(
    ({ exists, variables }) => `${exists ? "exists" : "forall"}(${variables.join(", ")})`,
  );
  const gates = times(random.between(10, 40), (index) => {
    const operands = `${random.literal(count + index, index + 1)}, ${random.literal(count + index)}`;
    return `${count + index + 1} = ${random.of(["and", "or", "xor"])}(${operands})`;
  });
  return ["#QCIR-G14", ...lines, `output(${count + gates.length})`, ...gates, ""].join("\n");
}

/** Quantifiers may stand anywhere. */
function notation(random: Random, depth: number, bound: string[]): string {
  if (depth === 0) return random.of(["", "¬"]) + random.of(bound);
  if (bound.length < 3 || random.between(0, 4) === 0) {
    const name = `p${bound.length}`;
    return `(${random.of(["∀", "∃"])}${name}. ${notation(random, depth, [...bound, name])})`;
  }
  return `(${times(2, () => notation(random, depth - 1, bound)).join(` ${random.of(CONNECTIVES)} `)})`;
}

function script(random: Random): string {
  const term = (depth: number): string =>
    depth === 0
      ? random.of(["x", "y", "c", "#x3"])
      : `(${random.of(OPERATORS)} ${term(depth - 1)} ${term(depth - 1)})`;
  const body = `(${random.of(["=", "bvule", "bvsle"])} ${term(2)} ${term(1)})`;
  return `(declare-const c (_ BitVec 4))
(assert (forall ((x (_ BitVec 4))) (exists ((y (_ BitVec 4))) ${body})))
(check-sat)`;
}

export function randomFormula(seed: number): string {
  const random = new Random(1 + seed * 7919);
  switch (seed % 6) {
    case 0:
      return notation(random, 4, []);
    case 1:
      return circuit(random);
    case 2:
      return script(random);
    default:
      return clauses(random, seed % 6 === 3);
  }
}
