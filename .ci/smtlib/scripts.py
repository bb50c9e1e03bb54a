"""Seeded random SMT-LIB scripts with quantifiers anywhere. A width of 0 stands for Bool."""

import random

BINARY = "and or xor nand nor xnor add sub mul udiv urem sdiv srem smod shl lshr ashr"
WORD_OPERATORS = [f"bv{name}" for name in BINARY.split()] + ["bvadd", "bvsub", "bvmul"] * 3
TESTS = "ult ule ugt uge slt sle sgt sge uaddo saddo umulo smulo usubo ssubo sdivo"
RELATIONS = [f"bv{name}" for name in TESTS.split()] + ["="] * 12 + ["distinct"] * 2

Scope = dict[str, int]


def sort(width: int) -> str:
    return f"(_ BitVec {width})" if width else "Bool"


class Script:
    """Declarations, definitions and assertions, with no command that asks anything."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.width = self.random.choice([1, 2, 2, 3, 3, 3, 4, 4, 5, 8])
        self.binders = self.random.randint(1, 2 if self.width > 4 else 5)
        self.functions: list[tuple[str, list[int], int]] = []
        self.constants = {f"c{i}": self.some_width() for i in range(self.random.randint(0, 4))}
        lines = [f"(declare-const {name} {sort(width)})" for name, width in self.constants.items()]
        for index in range(self.random.choice([0, 0, 1, 2])):
            own, width = self.variables(), self.some_width()
            body = self.term(width, self.constants | own, 2)
            lines.append(f"(define-fun f{index} {self.listed(own)} {sort(width)} {body})")
            self.functions.append((f"f{index}", list(own.values()), width))
        lines.append(f"(assert {self.quantified(self.constants, 4)})")
        for _ in range(self.random.choice([0, 0, 1, 2])):
            lines.append(f"(assert {self.term(0, self.constants, 3)})")
        self.text = "\n".join(lines)

    def some_width(self) -> int:
        return self.random.choice([0, self.random.randint(1, self.width)] + [self.width] * 5)

    def variables(self) -> Scope:
        """Few names, so that they often hide one another."""
        names = self.random.sample(["x", "y", "z", "u", "c0"], self.random.randint(1, 3))
        return {name: self.some_width() for name in names}

    def listed(self, variables: Scope) -> str:
        return f"({' '.join(f'({name} {sort(width)})' for name, width in variables.items())})"

    def quantified(self, scope: Scope, depth: int) -> str:
        self.binders -= 1
        own, kind = self.variables(), self.random.choice(["forall", "exists"])
        body = self.term(0, scope | own, depth)
        # An equation beside the body is what a definition looks like.
        if self.random.random() < 0.4:
            name, width = self.random.choice(list(own.items()))
            side = self.term(width, {name: width}, self.random.randint(0, 2))
            equation = f"(= {side} {self.term(width, scope | own, 2)})"
            body = f"({'=>' if kind == 'forall' else 'and'} {equation} {body})"
        return f"({kind} {self.listed(own)} {body})"

    def term(self, width: int, scope: Scope, depth: int) -> str:
        choose, roll = self.random.choice, self.random.random()

        def part(width: int) -> str:
            return self.term(width, scope, depth - 1)

        if depth <= 0 or (width and roll < 0.25):
            return self.leaf(width, scope, depth)
        callable_ = [function for function in self.functions if function[2] == width]
        if callable_ and roll > 0.85:
            name, widths, _ = choose(callable_)
            return f"({name} {' '.join(map(part, widths))})"
        if 0.80 < roll < 0.85:
            own = self.variables()
            bound = " ".join(f"({name} {part(each)})" for name, each in own.items())
            return f"(let ({bound}) {self.term(width, scope | own, depth - 1)})"
        if 0.72 < roll < 0.80:
            return f"(ite {part(0)} {part(width)} {part(width)})"
        if width:
            return self.word(width, scope, depth)
        if roll < 0.25 and self.binders > 0:
            return self.quantified(scope, depth - 1)
        if roll < 0.55:
            name = choose(["and", "and", "or", "or", "=>", "xor", "=", "distinct", "not"])
            count = 1 if name == "not" else choose([2, 2, 3])
            return f"({name} {' '.join(part(0) for _ in range(count))})"
        inner = self.some_width() or self.width
        return f"({choose(RELATIONS)} {part(inner)} {part(inner)})"

    def word(self, width: int, scope: Scope, depth: int) -> str:
        def part(width: int) -> str:
            return self.term(width, scope, depth - 1)

        cut, more = self.random.randint(1, width), self.random.randint(0, 3)
        match self.random.randrange(16):
            case 0:
                return f"({self.random.choice(['bvnot', 'bvneg'])} {part(width)})"
            case 1:
                low = self.random.randint(0, more)
                return f"((_ extract {low + width - 1} {low}) {part(width + more)})"
            case 2 if cut < width:
                return f"(concat {part(cut)} {part(width - cut)})"
            case 3:
                name = self.random.choice(["zero_extend", "sign_extend"])
                return f"((_ {name} {width - cut}) {part(cut)})"
            case 4:
                name = self.random.choice(["rotate_left", "rotate_right"])
                return f"((_ {name} {more + cut}) {part(width)})"
            case 5 if width % cut == 0:
                return f"((_ repeat {cut}) {part(width // cut)})"
            case 6 if width == 1:
                return f"(bvcomp {part(self.width)} {part(self.width)})"
        return f"({self.random.choice(WORD_OPERATORS)} {part(width)} {part(width)})"

    def leaf(self, width: int, scope: Scope, depth: int) -> str:
        fitting = [name for name, own in scope.items() if own == width]
        wider = [(name, own) for name, own in scope.items() if own > width > 0]
        if fitting and self.random.random() < 0.8:
            return self.random.choice(fitting)
        if wider and self.random.random() < 0.7:
            name, own = self.random.choice(wider)
            low = self.random.randint(0, own - width)
            return f"((_ extract {low + width - 1} {low}) {name})"
        if not width:
            sides = [self.leaf(self.width, scope, depth) for _ in range(2)]
            atom = f"({self.random.choice(RELATIONS)} {' '.join(sides)})"
            return self.random.choice(["true", "false"] + [atom] * 10)
        value = self.random.choice([0, 1, 2**width - 1, self.random.getrandbits(width)])
        return self.random.choice([f"(_ bv{value} {width})", f"#b{value:0{width}b}"])
