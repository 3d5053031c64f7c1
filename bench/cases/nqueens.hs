{-# LANGUAGE BangPatterns #-}

-- Lists every way to place n queens, by plain recursion, and counts them. A solution is a list of
-- columns, and shares its tail with the others that start in the same way.
import System.Environment (getArgs)

safe :: Int -> Int -> [Int] -> Bool
safe !_ !_ [] = True
safe queen distance (q : rest) =
  queen /= q && queen /= q + distance && queen /= q - distance && safe queen (distance + 1) rest

addSafe :: Int -> [Int] -> [[Int]] -> [[Int]]
addSafe 0 _ !found = found
addSafe queen placed found
  | safe queen 1 placed = addSafe (queen - 1) placed ((queen : placed) : found)
  | otherwise = addSafe (queen - 1) placed found

extend :: Int -> [[Int]] -> [[Int]] -> [[Int]]
extend _ [] !found = found
extend n (placed : rest) found = extend n rest (addSafe n placed found)

solutions :: Int -> Int -> [[Int]]
solutions _ 0 = [[]]
solutions n rows = extend n (solutions n (rows - 1)) []

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (length (solutions n n))
