-- Adds up the perimeters of the right triangles with whole sides of at most n.
import System.Environment (getArgs)

perimeters :: Int -> [Int]
perimeters n =
  [a + b + c | c <- [1 .. n], b <- [1 .. c - 1], a <- [1 .. b - 1], a * a + b * b == c * c]

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (sum (perimeters n))
