(* Keeps [count] lists of 10,000 numbers alive in a queue. Each round makes ten lists that die
   young, and puts the last of them in the place of the queue's oldest. *)
let rec stir numbers times =
  if times = 0 then numbers
  else stir (List.rev_map (fun x -> (x + times) land 65535) numbers) (times - 1)

let () =
  let count = int_of_string Sys.argv.(1) in
  let queue = Queue.create () in
  for i = 0 to count - 1 do
    Queue.add (List.init 10000 (( + ) i)) queue
  done;
  for _ = 1 to 3 * count do
    Queue.add (stir (Queue.take queue) 10) queue
  done;
  Printf.printf "%d\n" (Queue.fold (List.fold_left ( + )) 0 queue)
