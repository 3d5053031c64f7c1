(* Grows unbalanced search trees of 10,000 pseudo-random keys, and adds up their nodes' depths. *)
type tree = Leaf | Node of tree * int * tree

let rec insert tree (key : int) =
  match tree with
  | Leaf -> Node (Leaf, key, Leaf)
  | Node (left, here, right) ->
    if key < here then Node (insert left key, here, right)
    else if key > here then Node (left, here, insert right key)
    else tree

let rec depths depth = function
  | Leaf -> 0
  | Node (left, _, right) -> depth + depths (depth + 1) left + depths (depth + 1) right

let () =
  let total = ref 0 and seed = ref 1 in
  for _ = 1 to int_of_string Sys.argv.(1) do
    let tree = ref Leaf in
    for _ = 1 to 10000 do
      seed := !seed * 48271 mod 2147483647;
      tree := insert !tree !seed
    done;
    total := !total + depths 0 !tree
  done;
  Printf.printf "%d\n" !total
