(* The most steps that a number below n takes to reach 1 by Collatz's rule. *)
let rec steps n taken =
  if n = 1 then taken else steps (if n land 1 = 0 then n asr 1 else (3 * n) + 1) (taken + 1)

let () =
  let most = ref 0 in
  for start = 1 to int_of_string Sys.argv.(1) - 1 do
    most := Int.max !most (steps start 0)
  done;
  Printf.printf "%d\n" !most
