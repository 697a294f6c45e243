{- A pair is a closure that holds its two parts,
   and hands them to whoever asks. -}
pair a b ask = ask a b;
first p = p (\a -> \b -> a);
second p = p (\a -> \b -> b);

-- Euclid's algorithm, by subtraction.
gcd p = if first p < second p then gcd (pair (second p) (first p))
        else if second p then gcd (pair (first p - second p) (second p))
        else first p;

main = print (gcd (pair 18 12));
