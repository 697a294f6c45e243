-- By value the argument is evaluated, although nothing needs it. By name this prints 1.
always x y = x;

main = print (always 1 nowhere);
