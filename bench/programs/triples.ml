(* Adds up the perimeters of the right triangles with whole sides of at most n. *)
let range first limit = List.init (limit - first) (fun i -> first + i)

let with_longest_side c =
  range 1 c
  |> List.concat_map (fun b ->
         range 1 b
         |> List.filter_map (fun a -> if (a * a) + (b * b) = c * c then Some (a + b + c) else None))

let () =
  let n = int_of_string Sys.argv.(1) in
  range 1 (n + 1) |> List.concat_map with_longest_side |> List.fold_left ( + ) 0
  |> Printf.printf "%d\n"
