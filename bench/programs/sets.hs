-- Toggles pseudo-random numbers below 100,000 in and out of a set.
import qualified Data.IntSet as Set
import Data.List (foldl', iterate')
import System.Environment (getArgs)

main :: IO ()
main = do
  [steps] <- map read <$> getArgs
  let seeds = take steps (iterate' (\seed -> seed * 48271 `rem` 2147483647) 48271)
      toggle set n = if Set.member n set then Set.delete n set else Set.insert n set
      members = foldl' toggle Set.empty (map (`rem` 100000) seeds)
  print (Set.foldl' (+) (Set.size members) members)
