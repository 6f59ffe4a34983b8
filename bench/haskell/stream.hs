-- Runs a term on standard input. Its values are native Haskell functions.
module Main (main) where

import Data.Bits (testBit)
import qualified Data.ByteString.Builder as Builder
import qualified Data.ByteString.Lazy as Lazy
import Data.List (foldl')
import Data.Word (Word8)
import GHC.Arr (Array, listArray, unsafeAt)
import GHC.Exts (Any, noinline)
import System.Environment (getArgs)
import System.IO (hSetBinaryMode, stdout)
import Unsafe.Coerce (unsafeCoerce)

type U = Any

first, second :: U
first = unsafeCoerce ((\x _ -> x) :: U -> U -> U)
second = unsafeCoerce ((\_ y -> y) :: U -> U -> U)

choose :: U -> U -> U -> U
choose = unsafeCoerce

fromList :: [U] -> U
fromList = foldr (\h t -> unsafeCoerce (\z -> choose z h t)) second

data Cell = Nil | Cons U U

toList :: U -> [U]
toList list = case unsafeCoerce (choose list onCons (unsafeCoerce Nil)) of
  Nil -> []
  Cons h t -> h : toList t
  where
    onCons = unsafeCoerce ((\h t _ -> Cons h t) :: U -> U -> U -> Cell)

fromBit :: Int -> Word8 -> U
fromBit i byte = if testBit byte i then second else first

toBit :: U -> Word8
toBit bit = if unsafeCoerce (choose bit (unsafeCoerce False) (unsafeCoerce True)) then 1 else 0

byteTable :: Array Int U
byteTable = listArray (0, 255) [fromList [fromBit i byte | i <- [7, 6 .. 0]] | byte <- [0 .. 255]]

bits, bytes :: U -> IO ()
bits = stream (fromBit 0) ((48 +) . toBit)
bytes = stream (unsafeAt byteTable . fromIntegral) (foldl' (\n bit -> 2 * n + toBit bit) 0 . toList)

-- Stopping by count lets output stay buffered, with no work done beyond it.
stream :: (Word8 -> U) -> (U -> Word8) -> U -> IO ()
{-# INLINE stream #-}
stream encode decode term = do
  args <- getArgs
  input <- Lazy.getContents
  hSetBinaryMode stdout True
  let output = toList ((unsafeCoerce term :: U -> U) (fromList (map encode (Lazy.unpack input))))
      limit = case args of
        [n] -> take (read n)
        _ -> id
  Builder.hPutBuilder stdout (foldMap (Builder.word8 . decode) (limit output))
