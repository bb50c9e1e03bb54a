"""Key recovery: the key with which a locked circuit works as the original does on every input."""

import qsplit
from qsplit import Word, exists, forall

WIDTH = 16


def rotated(word: Word, distance: int) -> Word:
    return word << distance | word >> WIDTH - distance


def scramble(x: Word, first: Word | int, second: Word | int) -> Word:
    """Two rounds of adding, rotating and mixing in a key."""
    x = rotated(x + first, 3) ^ x >> 5
    return rotated(x ^ second, 7) + (x & 0x0F0F)


x, first, second = qsplit.bitvectors("x first second", WIDTH)
original = scramble(x, 0xBEEF, 0x1234)
is_unlocked = exists([first, second], forall([x], scramble(x, first, second) == original))

key = is_unlocked.solve().witness
assert key is not None
print(f"key: {key[first]:#06x} {key[second]:#06x}")

# With the key put in, what is left says that the two circuits are equal.
print("unlocks:", is_unlocked.assign(key).solve().value)
