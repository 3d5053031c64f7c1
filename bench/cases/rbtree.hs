{-# LANGUAGE BangPatterns #-}

-- Inserts n keys in a red-black tree, from the largest down, and counts those that are marked.
import Data.List (foldl')
import System.Environment (getArgs)

data Colour = Red | Black
data Tree = Leaf | Node !Colour !Tree !Int !Bool !Tree

isRed :: Tree -> Bool
isRed (Node Red _ _ _ _) = True
isRed _ = False

balanceLeft :: Tree -> Int -> Bool -> Tree -> Tree
balanceLeft left key value right = case left of
  Node _ (Node Red a k1 v1 b) k2 v2 c -> rotated a k1 v1 b k2 v2 c
  Node _ a k1 v1 (Node Red b k2 v2 c) -> rotated a k1 v1 b k2 v2 c
  Node _ a k v b -> Node Black (Node Red a k v b) key value right
  Leaf -> Leaf
  where
    rotated a k1 v1 b k2 v2 c = Node Red (Node Black a k1 v1 b) k2 v2 (Node Black c key value right)

balanceRight :: Tree -> Int -> Bool -> Tree -> Tree
balanceRight left key value right = case right of
  Node _ (Node Red a k1 v1 b) k2 v2 c -> rotated a k1 v1 b k2 v2 c
  Node _ a k1 v1 (Node Red b k2 v2 c) -> rotated a k1 v1 b k2 v2 c
  Node _ a k v b -> Node Black left key value (Node Red a k v b)
  Leaf -> Leaf
  where
    rotated a k1 v1 b k2 v2 c = Node Red (Node Black left key value a) k1 v1 (Node Black b k2 v2 c)

descend :: Tree -> Int -> Bool -> Tree
descend Leaf key value = Node Red Leaf key value Leaf
descend (Node Red left k v right) key value
  | key < k = Node Red (descend left key value) k v right
  | key > k = Node Red left k v (descend right key value)
  | otherwise = Node Red left key value right
descend (Node Black left k v right) key value
  | key < k && isRed left = balanceLeft (descend left key value) k v right
  | key < k = Node Black (descend left key value) k v right
  | key > k && isRed right = balanceRight left k v (descend right key value)
  | key > k = Node Black left k v (descend right key value)
  | otherwise = Node Black left key value right

put :: Tree -> Int -> Bool -> Tree
put tree key value = case descend tree key value of
  Node _ left k v right -> Node Black left k v right
  Leaf -> Leaf

foldTree :: (a -> Int -> Bool -> a) -> a -> Tree -> a
foldTree _ !total Leaf = total
foldTree step total (Node _ left k v right) =
  foldTree step (step (foldTree step total left) k v) right

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let tree = foldl' (\t key -> put t key (key `rem` 10 == 0)) Leaf [n - 1, n - 2 .. 0]
  print (foldTree (\count _ marked -> if marked then count + 1 else count) (0 :: Int) tree)
