-- Each use of x evaluates the argument again, so 1 + 2 is added eight times.
double x = x + x;

main = print (double (double (double (1 + 2))));
