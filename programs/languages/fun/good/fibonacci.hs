-- Each round passes the last two numbers on to the next.
step a b n = if n then step b (a + b) (n - 1) else a;
fibonacci = step 0 1;

main = print (fibonacci 20);
