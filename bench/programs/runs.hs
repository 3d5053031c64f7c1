-- The look-and-say sequence. Each term is read a character at a time and built by appending.
import qualified Data.ByteString.Builder as Builder
import Data.ByteString.Char8 (ByteString)
import qualified Data.ByteString.Char8 as B
import qualified Data.ByteString.Lazy as Lazy
import System.Environment (getArgs)

describe :: ByteString -> ByteString
describe = Lazy.toStrict . Builder.toLazyByteString . foldMap run . B.group
  where
    run digits = Builder.intDec (B.length digits) <> Builder.char7 (B.head digits)

main :: IO ()
main = do
  [rounds] <- map read <$> getArgs
  let term turn = iterate describe (B.pack (show (turn :: Int))) !! 30
  print (sum [B.length (term turn) | turn <- [0 .. rounds - 1]])
