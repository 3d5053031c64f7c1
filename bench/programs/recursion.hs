-- Fibonacci's and Takeuchi's functions, by plain recursion.
import System.Environment (getArgs)

fib :: Int -> Int
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

tak :: Int -> Int -> Int -> Int
tak x y z
  | y >= x = z
  | otherwise = tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (fib n + tak (n - 6) (n `quot` 2) (n `quot` 4))
