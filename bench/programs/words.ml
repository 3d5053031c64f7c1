(* Makes 5,000 names, joins and splits them, sorts them and looks for some, many times over. *)
let name n = "order-" ^ string_of_int (n * 7919 mod 10007) ^ if n mod 2 = 0 then "/buy" else "/sell"
let count test = List.fold_left (fun total x -> if test x then total + 1 else total) 0

let () =
  let total = ref 0 in
  for round = 0 to int_of_string Sys.argv.(1) - 1 do
    let line = String.concat "," (List.init 5000 (fun i -> name (round + i))) in
    let names = List.stable_sort String.compare (String.split_on_char ',' line) in
    let found =
      count (fun n -> List.exists (String.equal (name (n * 300))) names) (List.init 20 Fun.id)
    in
    let pivot = name round in
    total := !total + String.length line + found + count (fun other -> other < pivot) names
  done;
  Printf.printf "%d\n" !total
