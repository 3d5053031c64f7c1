-- Makes a sum that is n levels deep, nests it to the right and folds its constants. It gives the
-- sum's value before and after, added together.
import System.Environment (getArgs)

data Expr = Var !Int | Num !Int | Add !Expr !Expr | Mul !Expr !Expr

generate :: Int -> Int -> Expr
generate 0 v = if v == 0 then Var 1 else Num v
generate depth v = Add (generate (depth - 1) (v + 1)) (generate (depth - 1) (max (v - 1) 0))

appendSum :: Expr -> Expr -> Expr
appendSum (Add a b) end = Add a (appendSum b end)
appendSum e end = Add e end

appendProduct :: Expr -> Expr -> Expr
appendProduct (Mul a b) end = Mul a (appendProduct b end)
appendProduct e end = Mul e end

reassociate :: Expr -> Expr
reassociate (Add a b) = appendSum (reassociate a) (reassociate b)
reassociate (Mul a b) = appendProduct (reassociate a) (reassociate b)
reassociate e = e

foldConstants :: Expr -> Expr
foldConstants (Add left right) = case (foldConstants left, foldConstants right) of
  (Num m, Num n) -> Num (m + n)
  (Num m, Add f (Num n)) -> Add (Num (m + n)) f
  (Num m, Add (Num n) f) -> Add (Num (m + n)) f
  (a, b) -> Add a b
foldConstants (Mul left right) = case (foldConstants left, foldConstants right) of
  (Num m, Num n) -> Num (m * n)
  (Num m, Mul f (Num n)) -> Mul (Num (m * n)) f
  (Num m, Mul (Num n) f) -> Mul (Num (m * n)) f
  (a, b) -> Mul a b
foldConstants e = e

evaluate :: Expr -> Int
evaluate (Var _) = 0
evaluate (Num n) = n
evaluate (Add a b) = evaluate a + evaluate b
evaluate (Mul a b) = evaluate a * evaluate b

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let e = generate n 1
  print (evaluate e + evaluate (foldConstants (reassociate e)))
