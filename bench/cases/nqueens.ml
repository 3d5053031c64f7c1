(* Lists every way to place n queens, by plain recursion, and counts them. A solution is a list of
   columns, and shares its tail with the others that start in the same way. *)
let rec safe (queen : int) distance = function
  | [] -> true
  | q :: rest ->
    queen <> q && queen <> q + distance && queen <> q - distance && safe queen (distance + 1) rest

let rec add_safe queen placed found =
  if queen = 0 then found
  else if safe queen 1 placed then add_safe (queen - 1) placed ((queen :: placed) :: found)
  else add_safe (queen - 1) placed found

let rec extend n partial found =
  match partial with [] -> found | placed :: rest -> extend n rest (add_safe n placed found)

let rec solutions n rows = if rows = 0 then [ [] ] else extend n (solutions n (rows - 1)) []

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (List.length (solutions n n))
