(* Merge-sorts lists of 20,000 pseudo-random numbers. *)
let rec randoms count seed =
  if count = 0 then [] else seed :: randoms (count - 1) (seed * 48271 mod 2147483647)

let rec merge (xs : int list) (ys : int list) =
  match (xs, ys) with
  | [], rest | rest, [] -> rest
  | x :: xs', y :: ys' -> if x <= y then x :: merge xs' ys else y :: merge xs ys'

let rec drop count xs = if count = 0 then xs else drop (count - 1) (List.tl xs)

(* Sorts the first [count] items. *)
let rec merge_sort count xs =
  if count = 1 then [ List.hd xs ]
  else
    let half = count / 2 in
    merge (merge_sort half xs) (merge_sort (count - half) (drop half xs))

let () =
  let check = ref 0 in
  for round = 1 to int_of_string Sys.argv.(1) do
    let sorted = merge_sort 20000 (randoms 20000 round) in
    check := List.fold_left (fun h x -> ((h * 31) + x) mod 1000003) !check sorted
  done;
  Printf.printf "%d\n" !check
