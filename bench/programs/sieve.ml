(* Adds up the primes below n. Each prime is struck from a new copy of the remaining numbers. *)
let rec sieve = function
  | [] -> []
  | prime :: rest -> prime :: sieve (List.filter (fun n -> n mod prime <> 0) rest)

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (List.fold_left ( + ) 0 (sieve (List.init (n - 2) (( + ) 2))))
