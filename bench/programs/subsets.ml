(* Lists the subsets of fourteen numbers and counts those whose sum divides by 7, many times
   over. *)
let rec subsets = function
  | [] -> [ [] ]
  | item :: rest ->
    let without = subsets rest in
    List.rev_append (List.rev_map (fun subset -> item :: subset) without) without

let () =
  let rounds = int_of_string Sys.argv.(1) in
  let count = ref 0 in
  for round = 0 to rounds - 1 do
    subsets (List.init 14 (( + ) round))
    |> List.iter (fun subset -> if List.fold_left ( + ) 0 subset mod 7 = 0 then incr count)
  done;
  Printf.printf "%d\n" !count
