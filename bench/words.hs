-- examples/words.lam as a Haskell programmer would write it with no library of maps.
module Main (main) where

import Data.List (foldl', sortBy)
import System.IO (hSetBinaryMode, stdin, stdout)

data Map = Empty | Node !Int !Map String !Int !Map

height :: Map -> Int
height Empty = 0
height (Node h _ _ _ _) = h

plain, balanced :: Map -> String -> Int -> Map -> Map
plain l k v r = Node (1 + max (height l) (height r)) l k v r
balanced l k v r
  | lean > 1, Node _ a k1 v1 b <- l = case b of
      Node h b1 k2 v2 b2 | h > height a -> plain (plain a k1 v1 b1) k2 v2 (plain b2 k v r)
      _ -> plain a k1 v1 (plain b k v r)
  | lean < -1, Node _ b k1 v1 a <- r = case b of
      Node h b1 k2 v2 b2 | h > height a -> plain (plain l k v b1) k2 v2 (plain b2 k1 v1 a)
      _ -> plain (plain l k v b) k1 v1 a
  | otherwise = plain l k v r
  where
    lean = height l - height r

count :: Map -> String -> Map
count Empty key = plain Empty key 1 Empty
count (Node h l k v r) key = case compare key k of
  LT -> balanced (count l key) k v r
  GT -> balanced l k v (count r key)
  EQ -> Node h l k (v + 1) r

toList :: Map -> [(String, Int)] -> [(String, Int)]
toList Empty rest = rest
toList (Node _ l k v r) rest = toList l ((k, v) : toList r rest)

main :: IO ()
main = do
  mapM_ (`hSetBinaryMode` True) [stdin, stdout]
  counts <- foldl' count Empty . words <$> getContents
  putStr (unlines [show n ++ " " ++ w | (w, n) <- sortBy (\a b -> compare (snd b) (snd a)) (toList counts [])])
