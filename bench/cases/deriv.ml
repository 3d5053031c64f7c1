(* Differentiates x to the power of x, n times over, and counts the leaves of each derivative. *)
type expr =
  | Num of int
  | Var of string
  | Add of expr * expr
  | Mul of expr * expr
  | Pow of expr * expr
  | Ln of expr

let rec plus a b =
  match (a, b) with
  | Num m, Num n -> Num (m + n)
  | Num 0, f | f, Num 0 -> f
  | f, Num n -> plus (Num n) f
  | Num m, Add (Num n, f) -> plus (Num (m + n)) f
  | f, Add (Num n, g) -> plus (Num n) (plus f g)
  | Add (f, g), h -> plus f (plus g h)
  | f, g -> Add (f, g)

let rec times a b =
  match (a, b) with
  | Num m, Num n -> Num (m * n)
  | Num 0, _ | _, Num 0 -> Num 0
  | Num 1, f | f, Num 1 -> f
  | f, Num n -> times (Num n) f
  | Num m, Mul (Num n, f) -> times (Num (m * n)) f
  | f, Mul (Num n, g) -> times (Num n) (times f g)
  | Mul (f, g), h -> times f (times g h)
  | f, g -> Mul (f, g)

let rec raise_to base exponent = if exponent <= 0 then 1 else base * raise_to base (exponent - 1)

let power a b =
  match (a, b) with
  | Num m, Num n -> Num (raise_to m n)
  | _, Num 0 -> Num 1
  | f, Num 1 -> f
  | Num 0, _ -> Num 0
  | f, g -> Pow (f, g)

let logarithm = function Num 1 -> Num 0 | f -> Ln f

let rec derive x = function
  | Num _ -> Num 0
  | Var y -> if String.equal x y then Num 1 else Num 0
  | Add (f, g) -> plus (derive x f) (derive x g)
  | Mul (f, g) -> plus (times f (derive x g)) (times g (derive x f))
  | Pow (f, g) ->
    let by_base = times (times g (derive x f)) (power f (Num (-1))) in
    times (power f g) (plus by_base (times (logarithm f) (derive x g)))
  | Ln f -> times (derive x f) (power f (Num (-1)))

let rec leaves = function
  | Num _ | Var _ -> 1
  | Add (f, g) | Mul (f, g) | Pow (f, g) -> leaves f + leaves g
  | Ln f -> leaves f

let () =
  let e = ref (power (Var "x") (Var "x")) and total = ref 0 in
  for _ = 1 to int_of_string Sys.argv.(1) do
    e := derive "x" !e;
    total := !total + leaves !e
  done;
  Printf.printf "%d\n" !total
