-- Counts the ways to place n queens, row by row, as queens.ipl does.
import System.Environment (getArgs)

safe :: Int -> Int -> [Int] -> Bool
safe _ _ [] = True
safe column distance (other : rest) =
  column /= other && column /= other + distance && column /= other - distance
    && safe column (distance + 1) rest

boards :: Int -> Int -> [[Int]]
boards _ 0 = [[]]
boards n rows =
  [column : board | board <- boards n (rows - 1), column <- [0 .. n - 1], safe column 1 board]

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (length (boards n n))
