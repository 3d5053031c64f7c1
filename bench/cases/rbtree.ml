(* Inserts n keys in a red-black tree, from the largest down, and counts those that are marked. *)
type colour = Red | Black
type tree = Leaf | Node of colour * tree * int * bool * tree

let is_red = function Node (Red, _, _, _, _) -> true | _ -> false

let balance_left left key value right =
  match left with
  | Node (_, Node (Red, a, k1, v1, b), k2, v2, c) | Node (_, a, k1, v1, Node (Red, b, k2, v2, c)) ->
    Node (Red, Node (Black, a, k1, v1, b), k2, v2, Node (Black, c, key, value, right))
  | Node (_, a, k, v, b) -> Node (Black, Node (Red, a, k, v, b), key, value, right)
  | Leaf -> Leaf

let balance_right left key value right =
  match right with
  | Node (_, Node (Red, a, k1, v1, b), k2, v2, c) | Node (_, a, k1, v1, Node (Red, b, k2, v2, c)) ->
    Node (Red, Node (Black, left, key, value, a), k1, v1, Node (Black, b, k2, v2, c))
  | Node (_, a, k, v, b) -> Node (Black, left, key, value, Node (Red, a, k, v, b))
  | Leaf -> Leaf

let rec descend tree (key : int) value =
  match tree with
  | Leaf -> Node (Red, Leaf, key, value, Leaf)
  | Node (Red, left, k, v, right) ->
    if key < k then Node (Red, descend left key value, k, v, right)
    else if key > k then Node (Red, left, k, v, descend right key value)
    else Node (Red, left, key, value, right)
  | Node (Black, left, k, v, right) ->
    if key < k then
      if is_red left then balance_left (descend left key value) k v right
      else Node (Black, descend left key value, k, v, right)
    else if key > k then
      if is_red right then balance_right left k v (descend right key value)
      else Node (Black, left, k, v, descend right key value)
    else Node (Black, left, key, value, right)

let put tree key value =
  match descend tree key value with
  | Node (_, left, k, v, right) -> Node (Black, left, k, v, right)
  | Leaf -> Leaf

let rec fold tree total step =
  match tree with
  | Leaf -> total
  | Node (_, left, k, v, right) -> fold right (step (fold left total step) k v) step

let () =
  let tree = ref Leaf in
  for key = int_of_string Sys.argv.(1) - 1 downto 0 do
    tree := put !tree key (key mod 10 = 0)
  done;
  Printf.printf "%d\n" (fold !tree 0 (fun count _ marked -> if marked then count + 1 else count))
