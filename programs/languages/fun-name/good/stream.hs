-- The endless list of the powers of two. Only the part that is asked for is built.
cons x xs ask = ask x xs;
head s = s (\x -> \xs -> x);
tail s = s (\x -> \xs -> xs);

doubling n = cons n (doubling (n + n));
at i s = if i then at (i - 1) (tail s) else head s;

main = print (at 4 (doubling 1));
