-- Merge-sorts lists of 20,000 pseudo-random numbers.
import Data.List (foldl', iterate')
import System.Environment (getArgs)

merge :: [Int] -> [Int] -> [Int]
merge [] ys = ys
merge xs [] = xs
merge xs@(x : xs') ys@(y : ys')
  | x <= y = x : merge xs' ys
  | otherwise = y : merge xs ys'

-- Sorts the first `count` items.
mergeSort :: Int -> [Int] -> [Int]
mergeSort 1 xs = take 1 xs
mergeSort count xs = merge (mergeSort half xs) (mergeSort (count - half) (drop half xs))
  where
    half = count `quot` 2

main :: IO ()
main = do
  [rounds] <- map read <$> getArgs
  let sorted = mergeSort 20000 . iterate' (\seed -> seed * 48271 `rem` 2147483647)
  print (foldl' (\h x -> (h * 31 + x) `rem` 1000003) 0 (concatMap sorted [1 .. rounds]))
