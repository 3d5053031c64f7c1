-- The program's own recursive map, filter and right fold, each called with two different functions.
import System.Environment (getArgs)

transform :: (Int -> Int) -> [Int] -> [Int]
transform f = go
  where
    go [] = []
    go (x : rest) = f x : go rest

keep :: (Int -> Bool) -> [Int] -> [Int]
keep test = go
  where
    go [] = []
    go (x : rest) = if test x then x : go rest else go rest

reduce :: (Int -> Int -> Int) -> Int -> [Int] -> Int
reduce f start = go
  where
    go [] = start
    go (x : rest) = f x (go rest)

main :: IO ()
main = do
  [rounds] <- map read <$> getArgs
  let numbers = [0 .. 999]
      total turn =
        let odds = keep odd (transform (+ turn) numbers)
            small = keep (< 3 * turn + 2000) (transform (3 *) odds)
         in reduce (+) 0 odds + reduce max 0 small
  print (sum (map total [0 .. rounds - 1]))
