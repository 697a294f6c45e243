-- The argument y is evaluated inside add, but in the environment of main, which has no y.
add x y = x + y;

main = print (add y 1);
