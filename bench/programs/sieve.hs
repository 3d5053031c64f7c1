-- Adds up the primes below n. Each prime is struck from a new copy of the remaining numbers.
import System.Environment (getArgs)

sieve :: [Int] -> [Int]
sieve [] = []
sieve (prime : rest) = prime : sieve (filter (\n -> n `rem` prime /= 0) rest)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (sum (sieve [2 .. n - 1]))
