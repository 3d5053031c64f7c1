(* The program's own recursive map, filter and right fold, each called with two different
   functions. *)
let rec transform f = function [] -> [] | x :: rest -> f x :: transform f rest

let rec keep test = function
  | [] -> []
  | x :: rest -> if test x then x :: keep test rest else keep test rest

let rec reduce f start = function [] -> start | x :: rest -> f x (reduce f start rest)

let () =
  let numbers = List.init 1000 Fun.id in
  let total = ref 0 in
  for round = 0 to int_of_string Sys.argv.(1) - 1 do
    let odd = keep (fun x -> x land 1 = 1) (transform (fun x -> x + round) numbers) in
    let small = keep (fun x -> x < (3 * round) + 2000) (transform (fun x -> 3 * x) odd) in
    total := !total + reduce ( + ) 0 odd + reduce Int.max 0 small
  done;
  Printf.printf "%d\n" !total
