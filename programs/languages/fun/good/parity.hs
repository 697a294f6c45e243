-- A definition may use a later one. 1 is true and 0 is false.
even n = if n then odd (n - 1) else 1;
odd n = if n then even (n - 1) else 0;

main = print (odd 7);
