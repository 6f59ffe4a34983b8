-- Prints a term's normal form, or compares two, by evaluation. Reading back under a lambda has
-- to tell functions from stuck terms, so values carry a tag.
module Main (main) where

import Data.ByteString.Builder (Builder, char7, hPutBuilder, intDec)
import GHC.Exts (noinline)
import System.IO (hSetBinaryMode, stdout)

data U = Fun (U -> U) | Level !Int | Stuck !U U

apply :: U -> U -> U
{-# INLINE apply #-}
apply (Fun f) x = f x
apply f x = Stuck f x

quote :: Int -> U -> Builder
quote depth value = case value of
  Fun f -> char7 '\\' <> variable depth <> char7 '.' <> quote (depth + 1) (f (Level depth))
  Level n -> variable n
  Stuck f (Level n) -> quote depth f <> char7 ' ' <> variable n
  Stuck f x -> quote depth f <> char7 '(' <> quote depth x <> char7 ')'
  where
    variable n = char7 'x' <> intDec n

normalise :: U -> IO ()
normalise term = hSetBinaryMode stdout True >> hPutBuilder stdout (quote 0 term <> char7 '\n')

same :: Int -> U -> U -> Bool
same depth (Fun f) (Fun g) = let x = Level depth in same (depth + 1) (f x) (g x)
same _ (Level m) (Level n) = m == n
same depth (Stuck f x) (Stuck g y) = same depth f g && same depth x y
same _ _ _ = False

-- Compares the halves of a pair.
equal :: U -> IO ()
equal pair = case apply pair (Level 0) of
  Stuck (Stuck _ a) b | same 1 a b -> putStrLn "equal"
  _ -> putStrLn "different"
