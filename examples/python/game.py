"""Three in a row on a board of 4 by 3. Can the first player win with four marks, and how?"""

import qsplit
from qsplit import all_of, any_of, exists, forall

COLUMNS, ROWS, TURNS = 4, 3, 7
cells = [(column, row) for row in range(ROWS) for column in range(COLUMNS)]
steps = [(1, 0), (0, 1), (1, 1), (1, -1)]
lines = [[(c + i * dc, r + i * dr) for i in range(3)] for c, r in cells for dc, dr in steps]
lines = [line for line in lines if all(cell in cells for cell in line)]

# A move is the number of a cell. To name one that is taken, or none, is to pass.
moves = qsplit.bitvectors([f"move{turn}" for turn in range(TURNS)], 4)

# The board is a function of the moves, and has no variables of its own.
marks = [dict.fromkeys(cells, qsplit.FALSE) for _ in "XO"]
has_line = []
for turn, move in enumerate(moves):
    own, other = marks[turn % 2], marks[1 - turn % 2]
    for number, cell in enumerate(cells):
        own[cell] = own[cell] | ((move == number) & ~other[cell])
    has_line.append(any_of(all_of(own[cell] for cell in line) for line in lines))

# From the last turn backwards: X wins now or later, and O must not win first.
x_wins = qsplit.FALSE
for turn in reversed(range(TURNS)):
    if turn % 2 == 0:
        x_wins = exists([moves[turn]], has_line[turn] | x_wins)
    else:
        x_wins = forall([moves[turn]], ~has_line[turn] & x_wins)

answer = x_wins.solve(certificate=True)
assert answer.certificate is not None
print("X wins:", answer.value)
print("If O takes cell 0:", answer.certificate.play({moves[1]: 0}))
