sat
; a comment
((|a b| (- 3)) (s "x""y\u{e9}\u{0}\u0041") (m ((as const (Array Int Bool)) false)) (r (/ 1.0 3.0)))
(:reason-unknown "timeout")
(error "line 1 column 9: unknown constant x")
