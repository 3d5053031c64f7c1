{-# LANGUAGE BangPatterns #-}

-- The most steps that a number below n takes to reach 1 by Collatz's rule.
import Data.Bits (shiftR, testBit)
import Data.List (foldl')
import System.Environment (getArgs)

steps :: Int -> Int -> Int
steps 1 !taken = taken
steps n taken = steps (if testBit n 0 then 3 * n + 1 else n `shiftR` 1) (taken + 1)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (foldl' (\most start -> max most (steps start 0)) 0 [1 .. n - 1])
