-- Counts pseudo-random words, drawn from 20,000, in a map.
import qualified Data.ByteString.Char8 as B
import Data.List (iterate')
import qualified Data.Map.Strict as Map
import System.Environment (getArgs)

main :: IO ()
main = do
  [steps] <- map read <$> getArgs
  let seeds = take steps (iterate' (\seed -> seed * 48271 `rem` 2147483647) (48271 :: Int))
      counts = Map.fromListWith (+) [(B.pack ('w' : show (seed `rem` 20000)), 1) | seed <- seeds]
  print (Map.foldl' (\h count -> (h * 31 + count) `rem` 1000003) (0 :: Int) counts)
