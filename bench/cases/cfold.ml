(* Makes a sum that is n levels deep, nests it to the right and folds its constants. It gives the
   sum's value before and after, added together. *)
type expr = Var of int | Num of int | Add of expr * expr | Mul of expr * expr

let rec generate depth v =
  if depth = 0 then if v = 0 then Var 1 else Num v
  else Add (generate (depth - 1) (v + 1), generate (depth - 1) (Int.max (v - 1) 0))

let rec append_sum e last =
  match e with Add (a, b) -> Add (a, append_sum b last) | _ -> Add (e, last)

let rec append_product e last =
  match e with Mul (a, b) -> Mul (a, append_product b last) | _ -> Mul (e, last)

let rec reassociate = function
  | Add (a, b) -> append_sum (reassociate a) (reassociate b)
  | Mul (a, b) -> append_product (reassociate a) (reassociate b)
  | e -> e

let rec fold_constants = function
  | Add (left, right) -> (
    match (fold_constants left, fold_constants right) with
    | Num m, Num n -> Num (m + n)
    | Num m, Add (f, Num n) | Num m, Add (Num n, f) -> Add (Num (m + n), f)
    | a, b -> Add (a, b))
  | Mul (left, right) -> (
    match (fold_constants left, fold_constants right) with
    | Num m, Num n -> Num (m * n)
    | Num m, Mul (f, Num n) | Num m, Mul (Num n, f) -> Mul (Num (m * n), f)
    | a, b -> Mul (a, b))
  | e -> e

let rec evaluate = function
  | Var _ -> 0
  | Num n -> n
  | Add (a, b) -> evaluate a + evaluate b
  | Mul (a, b) -> evaluate a * evaluate b

let () =
  let e = generate (int_of_string Sys.argv.(1)) 1 in
  let before = evaluate e in
  Printf.printf "%d\n" (before + evaluate (fold_constants (reassociate e)))
