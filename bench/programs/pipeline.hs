-- Maps, filters and sums one list of a thousand numbers, many times over.
import Data.List (foldl')
import System.Environment (getArgs)

main :: IO ()
main = do
  [rounds] <- map read <$> getArgs
  let numbers = [0 .. 999] :: [Int]
      total turn = sum (filter (\x -> x `rem` 3 == 0) (map (\x -> x * x + turn) numbers))
  print (foldl' (\soFar turn -> soFar + total turn) 0 [0 .. rounds - 1])
