-- Raises a 100 by 100 matrix, held as a list of rows, to a power, modulo 1009.
import Control.DeepSeq (force)
import Data.List (iterate', transpose)
import System.Environment (getArgs)

type Matrix = [[Int]]

multiply :: Matrix -> Matrix -> Matrix
multiply left right = [[sum (zipWith (*) row column) `rem` 1009 | column <- columns] | row <- left]
  where
    columns = transpose right

main :: IO ()
main = do
  [power] <- map read <$> getArgs
  let base = [[(i * i + 7 * j) `rem` 101 | j <- [0 .. 99]] | i <- [0 .. 99]]
  print (sum (concat (iterate' (force . multiply base) base !! (power - 1))))
