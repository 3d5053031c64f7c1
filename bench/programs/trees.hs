{-# LANGUAGE BangPatterns #-}

-- Grows unbalanced search trees of 10,000 pseudo-random keys, and adds up their nodes' depths.
import System.Environment (getArgs)

data Tree = Leaf | Node !Tree !Int !Tree

insert :: Tree -> Int -> Tree
insert Leaf key = Node Leaf key Leaf
insert tree@(Node left here right) key
  | key < here = Node (insert left key) here right
  | key > here = Node left here (insert right key)
  | otherwise = tree

depths :: Int -> Tree -> Int
depths !_ Leaf = 0
depths depth (Node left _ right) = depth + depths (depth + 1) left + depths (depth + 1) right

run :: Int -> Int -> Int -> Int
run 0 !_ !total = total
run rounds first total = grow (10000 :: Int) first Leaf
  where
    grow 0 !seed !tree = run (rounds - 1) seed (total + depths 0 tree)
    grow count seed tree =
      let key = seed * 48271 `rem` 2147483647 in grow (count - 1) key (insert tree key)

main :: IO ()
main = do
  [rounds] <- map read <$> getArgs
  print (run rounds 1 0)
