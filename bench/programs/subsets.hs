-- Lists the subsets of fourteen numbers and counts those whose sum divides by 7, many times over.
import System.Environment (getArgs)

subsets :: [Int] -> [[Int]]
subsets [] = [[]]
subsets (item : rest) = map (item :) without ++ without
  where
    without = subsets rest

main :: IO ()
main = do
  [rounds] <- map read <$> getArgs
  print $ length
    [s | turn <- [0 .. rounds - 1], s <- subsets [turn .. turn + 13], sum s `rem` 7 == 0]
