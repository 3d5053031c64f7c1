{-# LANGUAGE StrictData #-}

-- Passes made-up orders through a risk check that may refuse them, and keeps an account.
import Data.List (foldl')
import System.Environment (getArgs)

data Order = Order {quantity :: Int, price :: Int, limit :: Maybe Int}
data Fill = Fill {filled :: Int, cost :: Int}
data Account = Account {position :: Int, cash :: Int, refused :: Int}

order :: Int -> Order
order n =
  Order (n `rem` 19 - 9) (90 + n * 7 `rem` 23) (if n `rem` 4 == 0 then Just 100 else Nothing)

execute :: Account -> Order -> Maybe Fill
execute account o
  | abs (position account + quantity o) > 40 = Nothing
  | Just most <- limit o, price o > most = Nothing
  | otherwise = Just (Fill (quantity o) (quantity o * price o))

apply :: Account -> Order -> Account
apply account o = case execute account o of
  Just fill -> account {position = position account + filled fill, cash = cash account - cost fill}
  Nothing -> account {refused = refused account + 1}

main :: IO ()
main = do
  [rounds] <- map read <$> getArgs
  let trade account turn =
        let orders = map order [turn .. turn + 999]
         in foldl' apply (foldl' apply account orders) orders
      final = foldl' trade (Account 0 0 0) [0 .. rounds - 1]
  print (position final + cash final + refused final)
