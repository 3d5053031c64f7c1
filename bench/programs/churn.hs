{-# LANGUAGE BangPatterns #-}

-- Keeps `count` lists of 10,000 numbers alive in a queue. Each round makes ten lists that die
-- young, and puts the last of them in the place of the queue's oldest.
import Control.DeepSeq (force)
import Data.Bits ((.&.))
import Data.List (foldl')
import System.Environment (getArgs)

stir :: [Int] -> Int -> [Int]
stir numbers 0 = numbers
stir numbers times = stir (foldl' push [] numbers) (times - 1)
  where
    push stirred x = let !y = (x + times) .&. 65535 in y : stirred

turn :: Int -> [[Int]] -> [[Int]] -> [[Int]]
turn 0 _ newer = newer
turn rounds [] newer = turn rounds (reverse newer) []
turn rounds (oldest : older) newer =
  let !stirred = stir oldest 10 in turn (rounds - 1) older (stirred : newer)

main :: IO ()
main = do
  [count] <- map read <$> getArgs
  print (sum (concat (turn (3 * count) (force [[i .. i + 9999] | i <- [0 .. count - 1]]) [])))
