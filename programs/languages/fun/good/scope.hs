-- The closure of add 1 remembers that n is 1, whatever n means where it is called.
n = 100;
add n x = n + x;
apply f n = f n;

main = print (apply (add 1) 10);
