(* Fibonacci's and Takeuchi's functions, by plain recursion. *)
let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

let rec tak (x : int) y z =
  if y >= x then z else tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y)

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (fib n + tak (n - 6) (n / 2) (n / 4))
