; Which constant multiplies as a shift and an addition do?
(set-logic BV)
(define-sort Byte () (_ BitVec 8))
(declare-const c Byte)
(assert (forall ((x Byte)) (= (bvmul x c) (bvadd (bvshl x #x03) x))))
(check-sat)
(get-value (c))
