(* Counts the ways to place n queens, row by row, as queens.ipl does. *)
let rec safe (column : int) (distance : int) : int list -> bool = function
  | [] -> true
  | other :: rest ->
    column <> other && column <> other + distance && column <> other - distance
    && safe column (distance + 1) rest

let extend (columns : int list) (board : int list) : int list list =
  List.filter_map
    (fun column -> if safe column 1 board then Some (column :: board) else None)
    columns

let rec boards (columns : int list) (rows : int) : int list list =
  if rows = 0 then [ [] ] else List.concat_map (extend columns) (boards columns (rows - 1))

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (List.length (boards (List.init n Fun.id) n))
