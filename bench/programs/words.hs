{-# LANGUAGE OverloadedStrings #-}

-- Makes 5,000 names, joins and splits them, sorts them and looks for some, many times over.
import Data.ByteString.Char8 (ByteString)
import qualified Data.ByteString.Char8 as B
import Data.List (sort)
import System.Environment (getArgs)

name :: Int -> ByteString
name n =
  B.concat ["order-", B.pack (show (n * 7919 `rem` 10007)), if even n then "/buy" else "/sell"]

total :: Int -> Int
total turn = B.length line + found + length (filter (< name turn) names)
  where
    line = B.intercalate "," (map name [turn .. turn + 4999])
    names = sort (B.split ',' line)
    found = length [n | n <- [0 .. 19], name (n * 300) `elem` names]

main :: IO ()
main = do
  [rounds] <- map read <$> getArgs
  print (sum (map total [0 .. rounds - 1]))
