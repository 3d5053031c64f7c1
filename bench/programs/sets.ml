(* Toggles pseudo-random numbers below 100,000 in and out of a set. *)
module Ints = Set.Make (Int)

let () =
  let members = ref Ints.empty and seed = ref 1 in
  for _ = 1 to int_of_string Sys.argv.(1) do
    seed := !seed * 48271 mod 2147483647;
    let n = !seed mod 100000 in
    members := if Ints.mem n !members then Ints.remove n !members else Ints.add n !members
  done;
  Printf.printf "%d\n" (Ints.fold ( + ) !members (Ints.cardinal !members))
