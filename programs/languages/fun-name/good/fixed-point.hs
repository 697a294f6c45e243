-- Curry's combinator works as it stands, since x x waits until it is needed.
fix f = (\x -> f (x x)) (\x -> f (x x));
triangle = fix (\self -> \n -> if n then n + self (n - 1) else 0);

main = print (triangle 5);
