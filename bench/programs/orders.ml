(* Passes made-up orders through a risk check that may refuse them, and keeps an account. *)
type order = { quantity : int; price : int; limit : int option }
type fill = { filled : int; cost : int }
type account = { position : int; cash : int; refused : int }

let order n =
  let price = 90 + (n * 7 mod 23) in
  { quantity = (n mod 19) - 9; price; limit = (if n mod 4 = 0 then Some 100 else None) }

let execute account o =
  match o.limit with
  | _ when abs (account.position + o.quantity) > 40 -> None
  | Some limit when o.price > limit -> None
  | _ -> Some { filled = o.quantity; cost = o.quantity * o.price }

let apply account o =
  match execute account o with
  | Some fill ->
    { account with position = account.position + fill.filled; cash = account.cash - fill.cost }
  | None -> { account with refused = account.refused + 1 }

let () =
  let account = ref { position = 0; cash = 0; refused = 0 } in
  for round = 0 to int_of_string Sys.argv.(1) - 1 do
    let orders = List.init 1000 (fun i -> order (round + i)) in
    account := List.fold_left apply (List.fold_left apply !account orders) orders
  done;
  Printf.printf "%d\n" (!account.position + !account.cash + !account.refused)
