-- Composes a hundred closures of three kinds into one and applies it to twenty numbers, many times.
import Data.Bits ((.&.))
import Data.List (foldl')
import System.Environment (getArgs)

step :: Int -> Int -> Int
step k = case k `rem` 3 of
  0 -> (+ k)
  1 -> \x -> (x * 3) .&. 65535
  _ -> \x -> max (x - k) 1

main :: IO ()
main = do
  [rounds] <- map read <$> getArgs
  let whole turn = foldl' (\first second x -> second $! first x) id (map step [turn .. turn + 99])
  print (sum [x | turn <- [0 .. rounds - 1], x <- map (whole turn) [0 .. 19]])
