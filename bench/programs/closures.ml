(* Composes a hundred closures of three kinds into one and applies it to twenty numbers, many
   times. *)
let step k : int -> int =
  match k mod 3 with
  | 0 -> fun x -> x + k
  | 1 -> fun x -> (x * 3) land 65535
  | _ -> fun x -> if x - k > 1 then x - k else 1

let () =
  let total = ref 0 in
  for round = 0 to int_of_string Sys.argv.(1) - 1 do
    let whole = ref Fun.id in
    for k = round to round + 99 do
      let first = !whole and second = step k in
      whole := fun x -> second (first x)
    done;
    for x = 0 to 19 do
      total := !total + !whole x
    done
  done;
  Printf.printf "%d\n" !total
