"""Division by 7 as a compiler does it: the least m, and an s, with x // 7 == x * m >> s."""

import qsplit
from qsplit import exists, forall

WIDTH = 8
(x,) = qsplit.bitvectors("x", WIDTH)
(m,) = qsplit.bitvectors("m", WIDTH + 1)
(s,) = qsplit.bitvectors("s", 5)

# Wide enough that the product does not wrap around.
wide = 2 * WIDTH + 1
quotient = x.resize(wide) * m.resize(wide) >> s.resize(wide)
is_exact = exists([m, s], forall([x], quotient == (x // 7).resize(wide)))

best = is_exact.minimize(m)
assert best.witness is not None
print(f"x // 7 == x * {best.witness[m]} >> {best.witness[s]}")
