(* Raises a 100 by 100 matrix, held as a list of rows, to a power, modulo 1009. *)
let rec transpose = function
  | [] | [] :: _ -> []
  | rows -> List.map List.hd rows :: transpose (List.map List.tl rows)

let dot xs ys = List.fold_left2 (fun total x y -> total + (x * y)) 0 xs ys

let multiply left right =
  let columns = transpose right in
  List.map (fun row -> List.map (fun column -> dot row column mod 1009) columns) left

let () =
  let power = int_of_string Sys.argv.(1) in
  let base = List.init 100 (fun i -> List.init 100 (fun j -> ((i * i) + (7 * j)) mod 101)) in
  let product = ref base in
  for _ = 2 to power do
    product := multiply base !product
  done;
  Printf.printf "%d\n" (List.fold_left (List.fold_left ( + )) 0 !product)
