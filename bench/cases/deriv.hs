-- Differentiates x to the power of x, n times over, and counts the leaves of each derivative.
import System.Environment (getArgs)

data Expr = Num !Int | Var !String | Add !Expr !Expr | Mul !Expr !Expr | Pow !Expr !Expr | Ln !Expr

plus :: Expr -> Expr -> Expr
plus (Num m) (Num n) = Num (m + n)
plus (Num 0) f = f
plus f (Num 0) = f
plus f (Num n) = plus (Num n) f
plus (Num m) (Add (Num n) f) = plus (Num (m + n)) f
plus f (Add (Num n) g) = plus (Num n) (plus f g)
plus (Add f g) h = plus f (plus g h)
plus f g = Add f g

times :: Expr -> Expr -> Expr
times (Num m) (Num n) = Num (m * n)
times (Num 0) _ = Num 0
times _ (Num 0) = Num 0
times (Num 1) f = f
times f (Num 1) = f
times f (Num n) = times (Num n) f
times (Num m) (Mul (Num n) f) = times (Num (m * n)) f
times f (Mul (Num n) g) = times (Num n) (times f g)
times (Mul f g) h = times f (times g h)
times f g = Mul f g

power :: Expr -> Expr -> Expr
power (Num m) (Num n) = Num (m ^ max n 0)
power _ (Num 0) = Num 1
power f (Num 1) = f
power (Num 0) _ = Num 0
power f g = Pow f g

logarithm :: Expr -> Expr
logarithm (Num 1) = Num 0
logarithm f = Ln f

derive :: String -> Expr -> Expr
derive _ (Num _) = Num 0
derive x (Var y) = if x == y then Num 1 else Num 0
derive x (Add f g) = plus (derive x f) (derive x g)
derive x (Mul f g) = plus (times f (derive x g)) (times g (derive x f))
derive x (Pow f g) = times (power f g) (plus byBase (times (logarithm f) (derive x g)))
  where
    byBase = times (times g (derive x f)) (power f (Num (-1)))
derive x (Ln f) = times (derive x f) (power f (Num (-1)))

leaves :: Expr -> Int
leaves (Num _) = 1
leaves (Var _) = 1
leaves (Add f g) = leaves f + leaves g
leaves (Mul f g) = leaves f + leaves g
leaves (Pow f g) = leaves f + leaves g
leaves (Ln f) = leaves f

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (sum (map leaves (take n (tail (iterate (derive "x") (power (Var "x") (Var "x")))))))
