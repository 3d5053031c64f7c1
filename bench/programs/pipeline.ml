(* Maps, filters and sums one list of a thousand numbers, many times over. *)
let () =
  let rounds = int_of_string Sys.argv.(1) in
  let numbers = List.init 1000 Fun.id in
  let total = ref 0 in
  for round = 0 to rounds - 1 do
    total :=
      !total
      + (numbers
        |> List.map (fun x -> (x * x) + round)
        |> List.filter (fun x -> x mod 3 = 0)
        |> List.fold_left ( + ) 0)
  done;
  Printf.printf "%d\n" !total
