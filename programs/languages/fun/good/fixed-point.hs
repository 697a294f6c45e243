-- Recursion, though no definition mentions itself. The \v delays x x until it is needed.
fix f = (\x -> f (\v -> x x v)) (\x -> f (\v -> x x v));
triangle = fix (\self -> \n -> if n then n + self (n - 1) else 0);

main = print (triangle 10);
