(* Counts pseudo-random words, drawn from 20,000, in a map. *)
module Words = Map.Make (String)

let () =
  let counts = ref Words.empty and seed = ref 1 in
  for _ = 1 to int_of_string Sys.argv.(1) do
    seed := !seed * 48271 mod 2147483647;
    let word = "w" ^ string_of_int (!seed mod 20000) in
    counts := Words.update word (function None -> Some 1 | Some n -> Some (n + 1)) !counts
  done;
  Printf.printf "%d\n" (Words.fold (fun _ count h -> ((h * 31) + count) mod 1000003) !counts 0)
