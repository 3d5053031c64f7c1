(* The look-and-say sequence. Each term is read a character at a time and built by appending. *)
let add_number buffer n =
  if n < 10 then Buffer.add_char buffer (Char.unsafe_chr (Char.code '0' + n))
  else Buffer.add_string buffer (string_of_int n)

let describe term =
  let next = Buffer.create 16 and start = ref 0 in
  for i = 1 to String.length term do
    let digit = term.[!start] in
    if i = String.length term || term.[i] <> digit then begin
      add_number next (i - !start);
      Buffer.add_char next digit;
      start := i
    end
  done;
  Buffer.contents next

let () =
  let total = ref 0 in
  for round = 0 to int_of_string Sys.argv.(1) - 1 do
    let term = ref (string_of_int round) in
    for _ = 1 to 30 do
      term := describe !term
    done;
    total := !total + String.length !term
  done;
  Printf.printf "%d\n" !total
